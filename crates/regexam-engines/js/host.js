// How a driver reads and writes lines in each shell. Like wire.js, it is ES5 and uses no regex.

/* exported serve */
/* global fields */

/**
 * @typedef {object} Host
 * @property {string} version
 * @property {() => string | null | undefined} readLine gives nothing or an empty line at the end
 * @property {(line: string) => void} writeLine
 */

/**
 * A host that reads and writes bytes. The protocol is all ASCII.
 * @param {string} version
 * @param {() => string} readSome gives the empty string at the end
 * @param {(bytes: Uint8Array) => number} writeSome
 * @param {(text: string) => Uint8Array} toBytes
 * @returns {Host}
 */
function byteHost(version, readSome, writeSome, toBytes) {
  var buffered = "";
  var start = 0;
  return {
    version: version,
    readLine: function () {
      var line = "";
      for (var end; (end = buffered.indexOf("\n", start)) < 0; start = 0) {
        line += buffered.slice(start);
        buffered = readSome();
        if (buffered === "") return null;
      }
      line += buffered.slice(start, end);
      start = end + 1;
      return line;
    },
    writeLine: function (line) {
      var bytes = toBytes(line + "\n");
      for (var written; (written = writeSome(bytes)) < bytes.length; ) bytes = bytes.subarray(written);
    },
  };
}

/**
 * Retries a read or a write on EAGAIN. Node makes a pipe non-blocking as soon as anything touches `process.stdout`.
 * @param {() => number} transfer
 * @returns {number}
 */
function retrying(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (/** @type {{ code?: string }} */ (error).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** @returns {Host} */
function nodeHost() {
  // A bare `require` would make the type checker take this file for a module, and hide its functions.
  var fs = module.require("fs");
  var buffer = Buffer.alloc(65536);
  var versions = process.versions;
  return byteHost(
    versions.bun ? "Bun " + versions.bun : "Node " + versions.node + ", V8 " + versions.v8,
    function () {
      var length = retrying(function () {
        return fs.readSync(0, buffer, 0, buffer.length, null);
      });
      return buffer.toString("latin1", 0, length);
    },
    function (bytes) {
      return retrying(function () {
        return fs.writeSync(1, bytes);
      });
    },
    function (text) {
      return Buffer.from(text, "latin1");
    }
  );
}

/** @returns {Host} */
function denoHost() {
  var buffer = new Uint8Array(65536);
  var encoder = new TextEncoder();
  var decoder = new TextDecoder();
  return byteHost(
    "Deno " + Deno.version.deno + ", V8 " + Deno.version.v8,
    function () {
      return decoder.decode(buffer.subarray(0, Deno.stdin.readSync(buffer) || 0));
    },
    Deno.stdout.writeSync.bind(Deno.stdout),
    encoder.encode.bind(encoder)
  );
}

/** njs has a `process` and an `fs` that are not Node's. @returns {Host} */
function njsHost() {
  var fs = /** @type {any} */ (Function("return require")())("fs");
  var buffer = Buffer.alloc(65536);
  return byteHost(
    "njs " + njs.version,
    function () {
      return buffer.toString("utf8", 0, fs.readSync(0, buffer, 0, buffer.length, null));
    },
    function (bytes) {
      return fs.writeSync(1, bytes);
    },
    function (text) {
      return Buffer.from(text);
    }
  );
}

/** Rhino's own `readline` needs a terminal. @returns {Host} */
function rhinoHost() {
  var reader = new java.io.BufferedReader(new java.io.InputStreamReader(java.lang.System["in"]));
  return {
    version: String(Packages.org.mozilla.javascript.Context.getCurrentContext().getImplementationVersion()),
    readLine: function () {
      return String(reader.readLine() || "");
    },
    writeLine: function (line) {
      java.lang.System.out.println(line);
    },
  };
}

/** Any other shell. If it has no way to read, `readLine` throws. @returns {Host} */
function plainHost() {
  var hasStd = typeof std !== "undefined";
  var number = typeof Duktape === "undefined" ? 0 : Duktape.version;
  var duktape = number && "Duktape " + [(number / 10000) | 0, ((number / 100) | 0) % 100, number % 100].join(".");
  return {
    version: duktape || (typeof version === "function" ? String(version() || "") : ""),
    readLine: function () {
      return hasStd ? std["in"].getline() : readline();
    },
    writeLine: function (line) {
      if (typeof print === "function") print(line);
      else console.log(line);
      if (hasStd) std.out.flush();
    },
  };
}

/** @returns {Host} */
function findHost() {
  if (typeof Deno !== "undefined") return denoHost();
  if (typeof njs !== "undefined") return njsHost();
  if (typeof java !== "undefined" && typeof importClass === "function") return rhinoHost();
  var isNode = typeof process !== "undefined" && process.versions && typeof module !== "undefined";
  return isNode ? nodeHost() : plainHost();
}

/** The longest line that every shell is trusted to print whole. */
var PIECE = 1000;

/**
 * A line writer for a shell that may truncate long lines and buffer its output. A long line is sent in pieces, and 4 kB
 * of blanks follow each line to flush the C library's buffer. Otherwise a hang would lose earlier answers.
 * @param {Host} host
 * @returns {(line: string) => void}
 */
function warilyWriting(host) {
  for (var blanks = " "; blanks.length < PIECE; ) blanks += blanks;
  return function (line) {
    if (line.length <= PIECE) host.writeLine(line);
    for (var at = 0; line.length > PIECE && at < line.length; at += PIECE) {
      host.writeLine("regexam:+" + line.slice(at, at + PIECE) + (at + PIECE < line.length ? "+" : "."));
    }
    for (var count = 0; count < 4; count++) host.writeLine(blanks);
  };
}

/**
 * In a page: runs this same script in a worker, and relays its lines. The line `renew` replaces the worker, even one
 * that hangs, which is far quicker than starting the browser again.
 */
function relayToWorker() {
  var script = URL.createObjectURL(new Blob([document.currentScript.text]));
  var socket = new WebSocket(REGEXAM.socket);
  var unfinished = "";
  /** @type {Worker} */
  var worker;
  function renew() {
    if (worker) worker.terminate();
    var own = (worker = new Worker(script));
    own.onmessage = function (message) {
      if (own === worker) socket.send(message.data + "\n");
    };
    own.onerror = function () {
      if (own === worker) socket.close();
    };
  }
  socket.onopen = renew;
  socket.onmessage = function (message) {
    var lines = fields(unfinished + message.data, "\n");
    unfinished = lines.pop() || "";
    var last = lines.lastIndexOf("renew");
    if (last >= 0) renew();
    worker.postMessage(lines.slice(last + 1));
  };
}

/**
 * @param {(request: string) => string} respond
 * @param {(version: string) => string[]} greeting
 */
function serveInWorker(respond, greeting) {
  var agent = navigator.userAgent;
  var product = agent.slice(Math.max(agent.indexOf("Firefox/"), agent.indexOf("Chrome/"), 0));
  self.postMessage(greeting(fields(fields(product, " ")[0], "/").join(" ")).join("\n"));
  self.onmessage = function (message) {
    for (var at = 0; at < message.data.length; at++) self.postMessage(respond(message.data[at]));
  };
}

/**
 * Prints the greeting, then answers requests until the input ends.
 * @param {(request: string) => string} respond
 * @param {string[]} extensions
 * @param {string} [version] in place of the shell's own
 */
function serve(respond, extensions, version) {
  /** @param {string} own */
  function greeting(own) {
    return ["regexam:can " + extensions.join(" "), "regexam:ready 1 " + (version || own)];
  }
  if (REGEXAM.socket) return typeof document === "undefined" ? serveInWorker(respond, greeting) : relayToWorker();
  var host = findHost();
  var given = REGEXAM.requests;
  var write = given ? warilyWriting(host) : host.writeLine;
  greeting(host.version).forEach(function (line) {
    write(line);
  });
  for (var count = 0, request; (request = given ? given[count++] : host.readLine()); ) write(respond(request));
}
