// Lines of JSON to and from the state machine; bridge.py is the other end.
"use strict";

const { EventEmitter } = require("node:events");
const net = require("node:net");
const readline = require("node:readline");

/** Emits "state" with each state of the machine, and "end". */
class Pipe extends EventEmitter {
  #socket;
  #waiting = [];

  constructor(fd) {
    super();
    this.setMaxListeners(0); // one for each variable
    this.#socket = new net.Socket({ fd });
    const lines = readline.createInterface({ input: this.#socket });
    lines.on("line", (line) => {
      const message = JSON.parse(line);
      if ("taken" in message) this.#waiting.shift()(message.taken);
      else this.emit("state", message);
    });
    lines.on("error", () => this.emit("end"));
    this.#socket.on("close", () => this.emit("end"));
  }

  /** Resolves to whether the machine took it, after the states that it caused. */
  send(stimulus, details = {}) {
    this.#socket.write(JSON.stringify({ stimulus, ...details }) + "\n");
    return new Promise((resolve) => this.#waiting.push(resolve));
  }
}

module.exports = { Pipe };
