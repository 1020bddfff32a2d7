// The calls that are made through source text: literals, and functions that are run until they are hot.

/* exported compileLiteral, literalOf, runHot */
/* global drain, escapeText, inspectResult, replaceByCallback */

/**
 * A function that evaluates the literal. Making it is where an early error is thrown.
 * @param {string} literal
 * @returns {() => RegExp}
 */
function compileLiteral(literal) {
  return /** @type {() => RegExp} */ (Function("return " + literal + "\n"));
}

/**
 * The literal of a regex's `source` and `flags`. A source that would end it early is not run as code.
 * @param {RegExp} regex
 * @returns {string}
 */
function literalOf(regex) {
  var source = regex.source;
  var inClass = false;
  var endsEarly = source === "";
  for (var at = 0; at < source.length; at++) {
    var sign = source.charAt(at);
    if (sign === "\\") at++;
    else if (sign === "[" || sign === "]") inClass = sign === "[";
    else if (sign === "/" && !inClass) endsEarly = true;
  }
  if (endsEarly) throw new Error("its source would end a literal early: /" + source + "/");
  return "/" + source + "/" + regex.flags;
}

/**
 * Whether two results are equal. This runs after every hot run, so it compares only the fields of a match.
 * @param {any} one
 * @param {any} other
 * @returns {boolean}
 */
function isSame(one, other) {
  if (one === other) return true;
  if (typeof one !== "object" || typeof other !== "object" || !one || !other) return false;
  if (!Array.isArray(one)) {
    for (var key in one) if (!isSame(one[key], other[key])) return false;
    return true;
  }
  if (one.length !== other.length) return false;
  for (var at = 0; at < one.length; at++) if (one[at] !== other[at] && !isSame(one[at], other[at])) return false;
  var match = /** @type {RegExpExecArray} */ (one);
  return (
    match.index === other.index &&
    match.input === other.input &&
    isSame(match.groups, other.groups) &&
    isSame(match.indices, other.indices)
  );
}

/**
 * The call as source text. Arguments are written as literals where possible, so that an optimizer can fold them.
 * @param {Call} call
 * @returns {string}
 */
function expressionOf(call) {
  var op = call.op;
  var input = call.isPlainInput ? '"' + escapeText(call.input) + '"' : "call.input";
  if (op === "exec" || op === "test") return "regex." + op + "(" + input + ")";
  if (op === "escape") return "RegExp.escape(" + input + ")";
  if (op === "matchAll") return "drain(" + input + ".matchAll(regex))";
  if (call.callback) return "replaceByCallback(regex, call)";
  var replaces = op === "replace" || op === "replaceAll";
  var more = replaces ? ', "' + escapeText(call.replacement) + '"' : call.limit === undefined ? "" : ", " + call.limit;
  return input + "." + op + "(regex" + more + ")";
}

/**
 * @typedef {object} Run
 * @property {number} number from 1
 * @property {unknown} result
 * @property {string} seen the whole result, if the call asks for that
 * @property {unknown} error
 * @property {unknown} lastIndex
 */

/**
 * Makes the call over and over, in a function of its own. Gives the first run that differs from run 1, or else run 1.
 * @param {RegExp | string} regex an object for all runs, or a literal for each to evaluate
 * @param {Call} call
 * @returns {Run}
 */
function runHot(regex, call) {
  var isLiteral = typeof regex === "string";
  var body =
    (isLiteral ? "var regex = " + regex + "\n" : "") +
    (isLiteral && !call.lastIndex ? "" : "regex.lastIndex = " + call.lastIndex + ";") +
    ("run.result = " + expressionOf(call) + "; run.lastIndex = regex.lastIndex;");
  var make = Function("regex", "call", "drain", "replaceByCallback", "return function (run) {" + body + "}");
  var once = make(regex, call, drain, replaceByCallback);
  /** @type {Run[]} */
  var runs = [0, 1].map(function () {
    return { number: 1, result: null, seen: "", error: null, lastIndex: 0 };
  });
  var first = runs[0];
  for (var number = 1; number <= call.runs; number++) {
    var run = runs[number > 1 ? 1 : 0];
    run.number = number;
    try {
      once(run);
      if (call.whole || call.callback) run.seen = inspectResult(call, run.result);
      run.error = null;
    } catch (error) {
      run.error = error;
    }
    var isAlike =
      run.error || first.error
        ? run.error && first.error && Object(run.error).name === Object(first.error).name
        : run.lastIndex === first.lastIndex && run.seen === first.seen && isSame(first.result, run.result);
    if (!isAlike) return run;
  }
  return first;
}
