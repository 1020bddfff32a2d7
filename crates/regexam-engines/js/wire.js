// The line protocol for JavaScript shells: see docs/protocol.md.
//
// This runs in the engine under test, however old or broken. So it is ES5, and uses no regex, no
// JSON and no string escapes on the way in or out.

/* exported decode, encode, encodeValue, fields, serve */

/** Whether the answer that is being written may give a long run in a text as a repeat. */
var wire = { isCompact: false };

/** Each byte as two hexadecimal digits. @type {string[]} */
var HEX = [];
for (var byteValue = 0; byteValue < 256; byteValue++) {
  HEX.push((byteValue < 16 ? "0" : "") + byteValue.toString(16));
}

/**
 * Splits without `split`, which is among the things examined.
 * @param {string} line
 * @param {string} separator
 * @returns {string[]}
 */
function fields(line, separator) {
  var parts = [];
  var start = 0;
  for (var end; (end = line.indexOf(separator, start)) >= 0; start = end + 1) {
    parts.push(line.slice(start, end));
  }
  parts.push(line.slice(start));
  return parts;
}

/**
 * @param {string} token `x`, then four hexadecimal digits for each unit
 * @returns {string}
 */
function decode(token) {
  var text = "";
  var units = [];
  for (var at = 1; at < token.length; ) {
    var unit = 0;
    for (var end = at + 4; at < end; at++) {
      var digit = token.charCodeAt(at);
      unit = unit * 16 + (digit & 15) + 9 * (digit >> 6);
    }
    // The number of arguments to a call is limited: to about 250 in MuJS.
    if (units.push(unit) === 128) {
      text += String.fromCharCode.apply(null, units);
      units = [];
    }
  }
  return text + String.fromCharCode.apply(null, units);
}

/**
 * @param {string} text
 * @returns {string}
 */
function encode(text) {
  if (wire.isCompact && text.length > 256) return encodePieces(text);
  var token = "x";
  for (var at = 0; at < text.length; at++) {
    var unit = text.charCodeAt(at);
    token += HEX[unit >> 8] + HEX[unit & 255];
  }
  return token;
}

/**
 * The text as pieces: the run at its middle, if there is one, and what lies on each side.
 * @param {string} text
 * @returns {string}
 */
function encodePieces(text) {
  var start = text.length >> 1;
  var end = start + 64;
  for (var period = 1; text.slice(start, end) !== text.slice(start + period, end + period); period++) {
    if (period === 32) return encode(text.slice(0, start)) + "+" + encode(text.slice(start));
  }
  for (var step = 1 << 24; step >= 1; step >>= 1) {
    var left = start - step;
    var right = end + step;
    if (left >= 0 && text.slice(left, start) === text.slice(left + period, start + period)) start = left;
    if (right <= text.length && text.slice(end, right) === text.slice(end - period, right - period)) end = right;
  }
  var times = Math.floor((end - start) / period);
  var run = encode(text.slice(start, start + period)) + "*" + times;
  return encode(text.slice(0, start)) + "+" + run + "+" + encode(text.slice(start + times * period));
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function encodeValue(value) {
  if (value === null || value === undefined) return "null";
  if (typeof value === "boolean" || (typeof value === "number" && value % 1 === 0)) return String(value);
  if (!Array.isArray(value)) return encode(String(value));
  var items = "";
  for (var at = 0; at < value.length; at++) items += (at ? "," : "") + encodeValue(value[at]);
  return "[" + items + "]";
}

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
 * Node makes a pipe non-blocking as soon as anything touches `process.stdout`.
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

/** @returns {Host} */
function findHost() {
  if (typeof Deno !== "undefined") return denoHost();
  if (typeof process !== "undefined" && typeof require === "function") return nodeHost();
  var hasStd = typeof std !== "undefined";
  return {
    version: typeof version === "function" ? String(version() || "") : "",
    readLine: function () {
      return hasStd ? std.in.getline() : readline();
    },
    writeLine: function (line) {
      if (typeof print === "function") print(line);
      else console.log(line);
      if (hasStd) std.out.flush();
    },
  };
}

/**
 * Greets, then answers requests until they end.
 * @param {(request: string) => string} respond
 * @param {string[]} extensions
 * @param {string} [version] in place of the shell's own
 */
function serve(respond, extensions, version) {
  var host = findHost();
  host.writeLine("regexam:can " + extensions.join(" "));
  host.writeLine("regexam:ready 1 " + (version || host.version));
  var given = REGEXAM.requests;
  for (var count = 0, request; (request = given ? given[count++] : host.readLine()); ) {
    host.writeLine(respond(request));
  }
}
