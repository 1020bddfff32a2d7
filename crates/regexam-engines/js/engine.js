// Answers requests with the shell's own RegExp. It follows wire.js in one script.

/* global decode, encode, encodeValue, fields, serve */

/**
 * The note must keep the reason, by which regexam knows a stated limit.
 * @param {unknown} error
 * @returns {string}
 */
function thrown(error) {
  // MuJS adds a stack trace to String(error).
  var message = error instanceof Error ? error.name + ": " + error.message : String(error);
  // The pattern may be quoted before the last colon.
  var reason = message.slice(message.lastIndexOf(":") + 1).trim();
  if (error instanceof SyntaxError) return "SyntaxError;note=" + encode(reason.slice(0, 200));
  if (message.length > 200) message = message.slice(0, 95) + "...: " + reason.slice(0, 100);
  return "Throw;note=" + encode(message);
}

/**
 * @param {unknown} number
 * @returns {boolean}
 */
function isIndex(number) {
  return typeof number === "number" && number >= 0 && number % 1 === 0;
}

/**
 * @param {[number, number] | undefined} span
 * @returns {string}
 */
function encodeSpan(span) {
  if (span === undefined) return "_";
  if (!isIndex(span[0]) || !isIndex(span[1])) throw new TypeError("indices holds the span " + span);
  return span[0] + "-" + span[1];
}

/**
 * @param {string | undefined} text
 * @returns {string}
 */
function encodeSubstring(text) {
  return text === undefined ? "_" : encode(String(text));
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string} encodeItem
 * @returns {string}
 */
function encodeList(items, encodeItem) {
  var list = "";
  for (var at = 0; at < items.length; at++) list += (at ? "," : "") + encodeItem(items[at]);
  return list;
}

/**
 * @template T
 * @param {Record<string, T> | undefined} groups
 * @param {(item: T) => string} encodeItem
 * @returns {string}
 */
function encodeGroups(groups, encodeItem) {
  if (!groups) return "";
  return encodeList(Object.keys(groups), function (name) {
    return encode(name) + ":" + encodeItem(groups[name]);
  });
}

/**
 * Whether the spans of a match say all that its substrings do.
 * @param {RegExpExecArray} match
 * @param {RegExpIndicesArray} spans
 * @param {string} input
 * @returns {boolean}
 */
function isImplied(match, spans, input) {
  if (match.groups || spans.length !== match.length || !spans[0] || spans[0][0] !== match.index) return false;
  for (var group = 0; group < spans.length; group++) {
    var span = spans[group];
    if (match[group] !== (span && input.slice(span[0], span[1]))) return false;
  }
  return true;
}

/**
 * @param {RegExpExecArray | null} match
 * @param {boolean} hasIndices
 * @param {string} input
 * @returns {string}
 */
function encodeMatch(match, hasIndices, input) {
  if (match === null) return "null";
  var answer = "";
  if (hasIndices) {
    var spans = match.indices;
    if (!spans) throw new TypeError("the match has no indices");
    answer = "spans=" + encodeList(spans, encodeSpan) + ";groups=" + encodeGroups(spans.groups, encodeSpan);
    if (isImplied(match, spans, input)) return answer;
    answer += ";";
  }
  if (!isIndex(match.index)) throw new TypeError("the match has the index " + match.index);
  answer += "strings=" + encodeList(match, encodeSubstring) + ";index=" + match.index;
  return answer + ";groupStrings=" + encodeGroups(match.groups, encodeSubstring);
}

/**
 * @param {string} op
 * @param {RegExp} regex
 * @param {string} input
 * @param {string} replacement
 * @returns {unknown}
 */
function callMethod(op, regex, input, replacement) {
  if (op === "test") return regex.test(input);
  if (op === "search") return input.search(regex);
  if (op === "match") return input.match(regex);
  if (op === "split") return input.split(regex);
  if (op === "replace") return input.replace(regex, replacement);
  var matches = [];
  for (var iterator = input.matchAll(regex), step; !(step = iterator.next()).done; ) matches.push(step.value);
  return matches;
}

/**
 * @param {RegExp} regex
 * @param {boolean} hasIndices
 * @param {string[]} call the method, lastIndex, the input, the replacement, and whether two-byte
 * @returns {string}
 */
function answerCall(regex, hasIndices, call) {
  var op = call[0];
  if (op !== "exec" && !(op in regex) && !(op in String.prototype)) return "Unsupported";
  var input = decode(call[2]);
  if (call[4] === "1") input = (String.fromCharCode(256) + input).slice(1);
  try {
    regex.lastIndex = +call[1];
    var answer =
      op === "exec"
        ? encodeMatch(regex.exec(input), hasIndices, input)
        : "value=" + encodeValue(callMethod(op, regex, input, decode(call[3])));
    if (!isIndex(regex.lastIndex)) throw new TypeError("lastIndex became " + regex.lastIndex);
    return answer + ";last=" + regex.lastIndex;
  } catch (error) {
    return thrown(error);
  }
}

/**
 * @param {string} request
 * @returns {string}
 */
function respond(request) {
  var parts = fields(request, " ");
  var flags = decode(parts[2]);
  var response = "regexam:" + parts[0];
  /** @type {RegExp | string} */
  var regex;
  try {
    regex = new RegExp(decode(parts[1]), flags + REGEXAM.option);
  } catch (error) {
    regex = thrown(error);
  }
  var hasIndices = flags.indexOf("d") >= 0;
  for (var at = 3; at < parts.length; at++) {
    response += " " + (typeof regex === "string" ? regex : answerCall(regex, hasIndices, fields(parts[at], ",")));
  }
  return response;
}

serve(respond);
