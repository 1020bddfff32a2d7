// The line protocol for JavaScript shells: see docs/protocol.md.
//
// This runs in the engine under test, however old or broken. So it is ES5, and uses no regex, no
// JSON and no string escapes on the way in or out.

/* exported decode, encode, encodeValue, fields */

/** Whether the answer that is being written may give a long run in a text as a repeat. */
var wire = { isCompact: false };

/**
 * How many units are converted at once. MuJS takes about 250 arguments at most, and needs time in proportion to a
 * string's length to index it.
 */
var CHUNK = 128;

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
  for (var at = 1, length = token.length; at < length; at += 4 * CHUNK) {
    var digits = token.slice(at, at + 4 * CHUNK);
    var units = [];
    for (var next = 0, count = digits.length; next < count; ) {
      var unit = 0;
      for (var end = next + 4; next < end; next++) {
        var digit = digits.charCodeAt(next);
        unit = unit * 16 + (digit & 15) + 9 * (digit >> 6);
      }
      units.push(unit);
    }
    text += String.fromCharCode.apply(null, units);
  }
  return text;
}

/**
 * @param {string} text
 * @returns {string}
 */
function encode(text) {
  if (wire.isCompact && text.length > 256) return encodePieces(text);
  var token = "x";
  for (var at = 0, length = text.length; at < length; at += CHUNK) {
    var chunk = text.slice(at, at + CHUNK);
    var digits = "";
    for (var next = 0, count = chunk.length; next < count; next++) {
      var unit = chunk.charCodeAt(next);
      digits += HEX[unit >> 8] + HEX[unit & 255];
    }
    token += digits;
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
