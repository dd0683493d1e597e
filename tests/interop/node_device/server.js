// The OPC UA server: one encrypted endpoint on loopback, which goes away while the signal boots and calls the MDM.
// Usage: node server.js SETTINGS, where SETTINGS is the JSON that bridge.py makes.
"use strict";

const { X509Certificate } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const opcua = require("node-opcua");
const { Model } = require("./model");
const { Pipe } = require("./pipe");

const LAST_ANSWER_MS = 20;
const REDIAL_MS = 100;

async function certificateStore(folder, trusted = []) {
  const store = new opcua.OPCUACertificateManager({ rootFolder: folder, automaticallyAcceptUnknownCertificate: false });
  await store.initialize();
  for (const file of trusted) await store.trustCertificate(new X509Certificate(fs.readFileSync(file)).raw);
  return store;
}

async function createServer(settings) {
  const server = new opcua.OPCUAServer({
    host: settings.host,
    hostname: settings.host,
    port: settings.port,
    serverInfo: { applicationUri: settings.application_uri, applicationName: { text: "Node light signal" } },
    certificateFile: settings.certificate,
    privateKeyFile: settings.key,
    securityPolicies: [opcua.SecurityPolicy.Basic256Sha256],
    securityModes: [opcua.MessageSecurityMode.SignAndEncrypt],
    serverCertificateManager: await certificateStore(path.join(settings.folder, "clients"), [settings.trusted]),
    userCertificateManager: await certificateStore(path.join(settings.folder, "users")),
  });
  await server.initialize();
  return server;
}

/** A session ends with its connection, which is how Eu.Gen-SMI.125 sees it. */
function reportSessions(server, pipe) {
  server.on("session_activated", (session) => {
    const connection = session.getSessionId().toString();
    session.once("session_closed", () => pipe.send("connection_closed", { connection }));
    session.channel.once("abort", () => {
      const token = session.authenticationToken;
      if (server.engine.getSession(token, true)) server.engine.closeSession(token, true, "Forcing");
    });
  });
}

function followMachine(server, pipe, listen) {
  const dialler = new opcua.ReverseConnectManager(
    {
      getDialEndpoint: () => server.endpoints[0],
      getServerUri: () => server.serverInfo.applicationUri,
      getEndpointUrl: () => server.getEndpointUrl(),
    },
    { connections: [{ endpointUrl: `opc.tcp://${listen}` }], reconnectDelay: REDIAL_MS, maxReconnectDelay: REDIAL_MS },
  );
  let listening = true;

  async function follow({ reachable, calling }) {
    if (!calling) dialler.stop();
    if (listening && !reachable) {
      await sleep(LAST_ANSWER_MS); // the call that causes a reboot still gets its answer
      const suspended = server.suspendEndPoints();
      server.endpoints[0].abruptlyInterruptChannels();
      await suspended;
    } else if (reachable && !listening) {
      await server.resumeEndPoints();
    }
    listening = reachable;
    if (calling) dialler.start();
  }

  let last = Promise.resolve();
  pipe.on("state", (state) => (last = last.then(() => follow(state))));
}

async function main() {
  const settings = JSON.parse(process.argv[2]);
  const pipe = new Pipe(settings.pipe);
  pipe.on("end", () => process.exit(0));
  const server = await createServer(settings);
  new Model(server.engine.addressSpace, pipe, settings.technical_id, settings.items);
  reportSessions(server, pipe);
  await server.start();
  followMachine(server, pipe, settings.listen);
  pipe.send("started");
}

main();
