// An invented supplier's information model for Eu.Doc.120. binding.toml describes it to a tester.
"use strict";

const { DataType, StatusCodes } = require("node-opcua");

const NAMESPACE = "urn:eulynx-conformance:node-device";
const WRITE_AND_ERASE = 6;

// The standard's name of each state, with this model's name and number.
const MODES = { NotMaintenance: ["Traffic", 7], Maintenance: ["Workshop", 0] };
const LOAD_STATES = {
  NotYetPreloadable: ["Locked", 40],
  ReadyForPreload: ["Idle", 30],
  Preloading: ["Receiving", 20],
  PreloadingAborted: ["Broken", 10],
};
const INSTALL_STATES = {
  NotYetActivatable: ["Empty", 3],
  ReadyForActivation: ["Staged", 1],
  Activating: ["Busy", 4],
  ActivationAborted: ["Failed", 2],
};

const answer = (taken) => ({ statusCode: taken ? StatusCodes.Good : StatusCodes.BadRequestNotAllowed });

class Model {
  #handles = 0;

  constructor(addressSpace, pipe, technicalId, items) {
    this.pipe = pipe;
    this.space = addressSpace.registerNamespace(NAMESPACE);
    this.fileType = addressSpace.findObjectType("FileType");
    this.modes = this.enumeration("ServiceMode", MODES);
    this.loadStates = this.enumeration("LoadState", LOAD_STATES);
    this.installStates = this.enumeration("InstallState", INSTALL_STATES);

    const plant = this.space.addFolder(addressSpace.rootFolder.objects, { browseName: "Plant" });
    const signal = this.space.addObject({ organizedBy: plant, browseName: `Signal ${technicalId}` });
    this.addService(signal);
    const packages = this.space.addObject({ componentOf: signal, browseName: "Packages", typeDefinition: "FolderType" });
    for (const item of items) {
      this.addPackage(this.space.addObject({ organizedBy: packages, browseName: `Package ${item}` }), item);
    }
  }

  addService(signal) {
    const service = this.object(signal, "Service");
    const send = (stimulus) => () => this.pipe.send(stimulus);
    this.method(service, "Subscribed", (connection) => this.pipe.send("registrations_ready", { connection }));
    this.method(service, "BeginBackgroundLoad", send("start_async_preload"));
    this.method(service, "End", send("maintaining_finished"), { Outcome: DataType.UInt16 });
    this.method(service, "Cancel", send("update_aborted"));
    this.method(service, "Enter", send("safe_maintenance"));
    this.method(signal, "Restart", send("request_reset"), { Origin: DataType.String });
    this.output(service, "Mode", this.modes, (state) => MODES[state.operation_state][1]);
    this.output(service, "Prepared", DataType.Boolean, (state) => state.initialised);
  }

  addPackage(node, item) {
    const status = this.object(node, "Status");
    this.output(status, "Load", this.loadStates, (state) => LOAD_STATES[state.items[item].preload][1]);
    this.output(status, "Install", this.installStates, (state) => INSTALL_STATES[state.items[item].activation][1]);
    this.output(status, "RunningRelease", DataType.String, (state) => state.items[item].current_version);
    this.output(status, "StagedRelease", DataType.String, (state) => state.items[item].preloaded_version);

    const manifest = this.object(node, "Manifest");
    const release = this.input(manifest, "Release", DataType.String, "");
    const vital = this.input(manifest, "Vital", DataType.Boolean, false);
    const digest = this.input(manifest, "Digest", DataType.String, "");
    const value = (variable) => variable.readValue().value.value;

    this.method(node, "BeginLoad", async () => {
      const taken = await this.pipe.send("preload_started", { item });
      if (taken) digest.setValueFromSource({ dataType: DataType.String, value: "" }); // it belonged to the last file
      return taken;
    });
    this.method(node, "EndLoad", () =>
      this.pipe.send("preload_finished", {
        item,
        identifier: value(release) ?? "",
        safety_relevant: value(vital),
        checksum: value(digest) ?? "",
      }),
    );
    this.method(node, "Install", () => this.pipe.send("activate", { item }));
    this.addImage(node, item);
  }

  /** FileType (OPC 10000-20, 4.2), for writing only. */
  addImage(parent, item) {
    const file = this.fileType.instantiate({ componentOf: parent, browseName: "Image", namespace: this.space });
    const invalid = { statusCode: StatusCodes.BadInvalidArgument };
    let open = null;
    const bind = (name, action) =>
      file.getMethodByName(name).bindMethod(async (inputs, _context) => action(...inputs.map((each) => each.value)));

    bind("Open", (mode) => {
      if (mode !== WRITE_AND_ERASE) return invalid;
      open = ++this.#handles;
      return { statusCode: StatusCodes.Good, outputArguments: [{ dataType: DataType.UInt32, value: open }] };
    });
    bind("Write", async (handle, data) => {
      if (handle !== open) return invalid;
      return answer(await this.pipe.send("preload_data", { item, data: data?.toString("base64") ?? "" }));
    });
    bind("Close", (handle) => {
      if (handle !== open) return invalid;
      open = null;
      return answer(true);
    });
  }

  enumeration(browseName, states) {
    const enumeration = Object.values(states).map(([displayName, value]) => ({ displayName, value }));
    return this.space.addEnumerationType({ browseName, enumeration });
  }

  object(parent, browseName) {
    return this.space.addObject({ componentOf: parent, browseName });
  }

  /** The action gets the caller's session, and says whether the call was taken. */
  method(parent, browseName, action, inputs = {}) {
    const inputArguments = Object.entries(inputs).map(([name, dataType]) => ({ name, dataType }));
    const method = this.space.addMethod(parent, { browseName, inputArguments });
    method.bindMethod(async (_inputs, context) => answer(await action(context.session.getSessionId().toString())));
  }

  input(parent, browseName, dataType, value) {
    const variable = this.space.addVariable({ componentOf: parent, browseName, dataType });
    variable.setValueFromSource({ dataType, value });
    return variable;
  }

  output(parent, browseName, type, read) {
    const access = { accessLevel: "CurrentRead", userAccessLevel: "CurrentRead" };
    const variable = this.space.addVariable({ componentOf: parent, browseName, dataType: type, ...access });
    const dataType = typeof type === "number" ? type : DataType.Int32;
    let shown;
    this.pipe.on("state", (state) => {
      if (read(state) === shown) return;
      shown = read(state);
      variable.setValueFromSource({ dataType, value: shown });
    });
  }
}

module.exports = { Model };
