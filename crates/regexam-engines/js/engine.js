// Answers requests with the shell's own RegExp. script.rs joins the driver's files into one script, with this one last.

/* exported drain, inspectResult, replaceByCallback */
/* global compileLiteral, decode, encode, encodeValue, fields, inspect, literalOf, runHot, serve, wire */

/**
 * @typedef {object} Call
 * @property {string} op
 * @property {number} lastIndex
 * @property {string} input
 * @property {boolean} isPlainInput whether a string literal can stand for the input
 * @property {string} replacement
 * @property {number | undefined} limit
 * @property {boolean} callback
 * @property {boolean} whole
 * @property {string} from `literal`, `source`, or empty for the constructor
 * @property {number} runs zero for a plain call
 */

/**
 * The answer for a thrown error. A long message is cut but keeps its reason, since regexam recognizes an engine's
 * limits by phrases such as "too many captures".
 * @param {unknown} error
 * @returns {string}
 */
function thrown(error) {
  // MuJS adds a stack trace to String(error).
  var message = error instanceof Error ? error.name + ": " + error.message : String(error);
  // The pattern may be quoted before the last colon. njs goes on to quote the rest of it, or to give a line number.
  var parts = fields(message.slice(0, (message + ' at "').indexOf(' at "')), ":");
  if (parts.length > 2 && +parts[parts.length - 1] > 0) parts.pop();
  var reason = parts[parts.length - 1].trim();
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
 * Whether the substrings of a match follow from its spans, so that only the spans need to be sent.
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
 * @template T
 * @param {Iterator<T>} iterator
 * @returns {T[]}
 */
function drain(iterator) {
  var items = [];
  for (var step; !(step = iterator.next()).done; ) items.push(step.value);
  return items;
}

/**
 * @param {RegExp} regex
 * @param {Call} call
 * @returns {{ result: string, calls: unknown[][] }}
 */
function replaceByCallback(regex, call) {
  /** @type {unknown[][]} */
  var calls = [];
  function callback() {
    calls.push(Array.prototype.slice.call(arguments));
    return call.replacement;
  }
  var result = call.op === "replace" ? call.input.replace(regex, callback) : call.input.replaceAll(regex, callback);
  return { result: result, calls: calls };
}

/**
 * The whole result of a call. That of a callback is put together here, since an engine may sort an object's keys.
 * @param {Call} call
 * @param {any} result
 * @returns {string}
 */
function inspectResult(call, result) {
  if (!call.callback) return inspect(result);
  return "{result: " + inspect(result.result) + ", calls: " + inspect(result.calls) + "}";
}

/**
 * @param {RegExp} regex
 * @param {Call} call
 * @returns {unknown}
 */
function callMethod(regex, call) {
  var op = call.op;
  var input = call.input;
  if (op === "exec") return regex.exec(input);
  if (op === "test") return regex.test(input);
  if (op === "search") return input.search(regex);
  if (op === "match") return input.match(regex);
  if (op === "split") return call.limit === undefined ? input.split(regex) : input.split(regex, call.limit);
  if (call.callback) return replaceByCallback(regex, call);
  if (op === "replace") return input.replace(regex, call.replacement);
  if (op === "replaceAll") return input.replaceAll(regex, call.replacement);
  if (op === "escape") return RegExp.escape(input);
  return drain(input.matchAll(regex));
}

/**
 * @param {string} token
 * @returns {Call}
 */
function readCall(token) {
  var parts = fields(token, ",");
  /** @type {Call} */
  var call = {
    op: parts[0],
    lastIndex: +parts[1],
    input: decode(parts[2]),
    isPlainInput: parts[4] !== "1",
    replacement: parts[3].length > 1 ? decode(parts[3]) : "",
    limit: undefined,
    callback: false,
    whole: false,
    from: "",
    runs: 0,
  };
  wire.isCompact = false;
  for (var at = 5; at < parts.length; at++) {
    var option = fields(parts[at], "=");
    if (option[0] === "limit") call.limit = +option[1];
    if (option[0] === "callback") call.callback = true;
    if (option[0] === "whole") call.whole = true;
    if (option[0] === "from") call.from = option[1];
    if (option[0] === "runs") call.runs = +option[1];
    if (option[0] === "repeat") {
      var repeat = fields(option[1], ":");
      call.input = call.input.slice(0, +repeat[0]) + decode(repeat[2]).repeat(+repeat[1]) + call.input.slice(+repeat[0]);
      call.isPlainInput = false;
      wire.isCompact = true;
    }
  }
  if (parts[4] === "1") call.input = (String.fromCharCode(256) + call.input).slice(1);
  return call;
}

/**
 * @param {Call} call
 * @param {boolean} hasIndices
 * @param {unknown} result
 * @param {unknown} lastIndex
 * @returns {string}
 */
function encodeAnswer(call, hasIndices, result, lastIndex) {
  var answer;
  if (call.whole || call.callback) answer = "whole=" + encode(inspectResult(call, result));
  else if (call.op !== "exec") answer = "value=" + encodeValue(result);
  else answer = encodeMatch(/** @type {RegExpExecArray | null} */ (result), hasIndices, call.input);
  if (!isIndex(lastIndex)) throw new TypeError("lastIndex became " + lastIndex);
  return answer + ";last=" + lastIndex;
}

/**
 * @param {RegExp | string} regex an object, or the text of a literal
 * @param {boolean} hasIndices
 * @param {Call} call
 * @returns {string}
 */
function answerCall(regex, hasIndices, call) {
  var op = call.op;
  if (op !== "exec" && !(op in RegExp.prototype || op in String.prototype || op in RegExp)) return "Unsupported";
  try {
    var object = regex;
    if (typeof object === "string") {
      var evaluate = compileLiteral(object);
      try {
        object = evaluate();
      } catch (error) {
        return (error instanceof SyntaxError ? "Late" : "") + thrown(error);
      }
    } else if (call.from === "source") {
      regex = object = compileLiteral(literalOf(object))();
    }
    if (!call.runs) {
      object.lastIndex = call.lastIndex;
      var result = callMethod(object, call);
      return encodeAnswer(call, hasIndices, result, object.lastIndex);
    }
    var run = runHot(regex, call);
    if (run.error) throw run.error;
    var answer = encodeAnswer(call, hasIndices, run.result, run.lastIndex);
    return run.number > 1 ? answer + ";note=" + encode("on run " + run.number) : answer;
  } catch (error) {
    return thrown(error);
  }
}

/**
 * Whether the shell's strings can hold a text as it is. Those of njs hold code points, and so no surrogates.
 * @param {string} token
 * @returns {boolean}
 */
function isHeld(token) {
  return encode(decode(token)) === token;
}

/** Whether the shell's strings can hold lone surrogates and NUL. If so, `isHeld` is skipped for each request. */
var HOLDS_ANY_TEXT = isHeld("x0000d83dde00de00d83d0041fffeffff");

/**
 * @param {string} pattern as it was sent
 * @param {string} call as it was sent
 * @returns {boolean}
 */
function areTextsHeld(pattern, call) {
  var parts = fields(call, ",");
  var last = fields(parts[parts.length - 1], ":");
  wire.isCompact = false;
  return isHeld(pattern) && isHeld(parts[2]) && isHeld(parts[3]) && (last.length < 3 || isHeld(last[2]));
}

/**
 * @param {string} request
 * @returns {string}
 */
function respond(request) {
  var parts = fields(request, " ");
  var pattern = decode(parts[1]);
  var flags = decode(parts[2]) + REGEXAM.option;
  var response = "regexam:" + parts[0];
  // A request without calls is the driver's self-test: echo the pattern.
  if (parts.length === 3) return response + " value=" + encode(pattern);
  /** @type {RegExp | string} */
  var regex;
  try {
    regex = new RegExp(pattern, flags);
  } catch (error) {
    regex = thrown(error);
  }
  var hasIndices = flags.indexOf("d") >= 0;
  for (var at = 3; at < parts.length; at++) {
    if (!HOLDS_ANY_TEXT && !areTextsHeld(parts[1], parts[at])) {
      response += " Unsupported;note=" + encode("its strings cannot hold this text");
      continue;
    }
    var call = readCall(parts[at]);
    if (call.from === "literal") response += " " + answerCall("/" + pattern + "/" + flags, hasIndices, call);
    else response += " " + (typeof regex === "string" ? regex : answerCall(regex, hasIndices, call));
  }
  return response;
}

/**
 * @param {() => unknown} attempt
 * @returns {boolean}
 */
function works(attempt) {
  try {
    return Boolean(attempt());
  } catch (ignored) {
    return false;
  }
}

/** @returns {string[]} the names of the extensions that this shell has */
function extensions() {
  var compiles = works(function () {
    return Function("return 1")();
  });
  /** @type {Record<string, boolean>} */
  var has = {
    replaceAll: "replaceAll" in String.prototype,
    escape: "escape" in RegExp,
    limit: true,
    callback: true,
    // A whole result includes `groups`, which a match lacks in an engine without named groups.
    whole: works(function () {
      return new RegExp("(?<a>a)");
    }),
    literal: compiles,
    source: compiles && "flags" in RegExp.prototype,
    runs: compiles,
    hot: compiles && REGEXAM.optimizes,
    repeat: "repeat" in String.prototype,
  };
  return Object.keys(has).filter(function (name) {
    return has[name];
  });
}

serve(respond, extensions());
