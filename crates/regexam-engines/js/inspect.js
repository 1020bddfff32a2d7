// Writes all that a program can see of a result: see docs/protocol.md. Exported reproducers hold a copy.

/* exported inspect */

/**
 * @param {string} text
 * @returns {string}
 */
function escapeText(text) {
  var escaped = "";
  for (var at = 0; at < text.length; at++) {
    var unit = text.charCodeAt(at);
    if (unit < 32 || unit > 126) escaped += "\\u" + (65536 + unit).toString(16).slice(1);
    else escaped += (unit === 34 || unit === 92 ? "\\" : "") + text.charAt(at);
  }
  return escaped;
}

/**
 * @param {string} key
 * @returns {boolean}
 */
function isName(key) {
  return String(+key >>> 0) !== key;
}

/**
 * @param {any} value
 * @returns {string}
 */
function inspect(value) {
  if (typeof value === "string") return '"' + escapeText(value) + '"';
  if (typeof value === "function") return "function";
  if (typeof value !== "object" || value === null) return String(value);
  var isArray = Array.isArray(value);
  var prototype = Object.getPrototypeOf(value);
  var parts = [];
  var keys = Object.keys(value);
  if (isArray) {
    for (var at = 0; at < value.length; at++) parts.push(at in value ? inspect(value[at]) : "<hole>");
    keys = keys.filter(isName).sort();
  }
  if (prototype !== (isArray ? Array : Object).prototype) parts.push("__proto__: " + (prototype ? "other" : null));
  for (at = 0; at < keys.length; at++) parts.push(escapeText(keys[at]) + ": " + inspect(value[keys[at]]));
  return (isArray ? "[" : "{") + parts.join(", ") + (isArray ? "]" : "}");
}
