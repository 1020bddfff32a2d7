// Answers requests with an npm package's rewrite. It follows package.js in one script.

/* global decode, encode, encodeValue, fields, load, serve, versionOf */

/** @typedef {(pattern: string, flags: string) => unknown[] | null} Rewriter gives the answer of docs/protocol.md */
/** @typedef {{ ruleId: string, fatal?: boolean, fix: { range: [number, number], text: string } }} Message */

var packageName = REGEXAM.option.replace("-all", "");
var rewriter = load(packageName);

/**
 * Whether a literal can hold the pattern as it is.
 * @param {string} pattern
 * @param {string} flags
 * @returns {boolean}
 */
function fitsLiteral(pattern, flags) {
  return new RegExp(pattern, flags).source === pattern;
}

/**
 * What `eslint --fix` makes of a literal, with the rule and the result of each fix.
 * @param {string} preset one of the plugin's configurations
 * @returns {Rewriter}
 */
function fixing(preset) {
  var linter = new (load("eslint").Linter)();
  var config = [(rewriter.default || rewriter).configs[preset]];
  /** @type {(code: string) => [string, string]} */
  var partsOf = function (code) {
    var end = code.lastIndexOf("/");
    return [code.slice("f(/".length, end), code.slice(end + 1, -1)];
  };
  /** @type {Rewriter} */
  var rewrite = function (pattern, flags) {
    if (!fitsLiteral(pattern, flags)) return null;
    // Pass the literal to an unknown function, so that no rule can assume how the regex is used.
    var code = "f(/" + pattern + "/" + flags + ")";
    var steps = [];
    // Like ESLint, make up to ten passes, each with all the fixes that do not touch an earlier fix.
    for (var pass = 0, before; pass < 10 && code !== before; pass++) {
      /** @type {Message[]} */
      var messages = linter.verify((before = code), config);
      if (pass === 0 && messages.some(isFatal)) return null;
      var fixable = messages.filter(hasFix).sort(byRange);
      for (var at = 0, fixedTo = -1; at < fixable.length; at++) {
        var fix = fixable[at].fix;
        if (fix.range[0] <= fixedTo) continue;
        code = code.slice(0, fix.range[0] + code.length - before.length) + fix.text + before.slice(fix.range[1]);
        fixedTo = fix.range[1];
        steps.push([fixable[at].ruleId].concat(partsOf(code)));
      }
    }
    return /** @type {unknown[]} */ (partsOf(code)).concat(steps);
  };
  // The rules load their tables on first use, which must not count against a pattern's time.
  rewrite("[a-z]|\\p{L}", "iu");
  return rewrite;
}

/** @type {(message: Message) => boolean} */
var isFatal = function (message) {
  return Boolean(message.fatal);
};

/** @type {(message: Message) => boolean} */
var hasFix = function (message) {
  return Boolean(message.fix);
};

/** @type {(one: Message, other: Message) => number} */
var byRange = function (one, other) {
  return one.fix.range[0] - other.fix.range[0] || one.fix.range[1] - other.fix.range[1];
};

/** @type {Record<string, Rewriter>} */
var REWRITES = {
  "regexp-tree": function (pattern, flags) {
    if (!fitsLiteral(pattern, flags)) return null;
    var optimized = rewriter.optimize("/" + pattern + "/" + flags);
    return [optimized.getSource(), optimized.getFlags()];
  },
  "regexpu-core": function (pattern, flags) {
    var newFlags = flags;
    /** The groups that it says each name stood for. @type {Map<string, number[]>} */
    var numbers = new Map();
    var rewritten = rewriter(pattern, flags, {
      unicodeFlag: "transform",
      unicodeSetsFlag: "transform",
      dotAllFlag: "transform",
      unicodePropertyEscapes: "transform",
      modifiers: "transform",
      namedGroups: "transform",
      onNamedGroup: function (/** @type {string} */ name, /** @type {number} */ number) {
        numbers.set(name, (numbers.get(name) || []).concat(number));
      },
      onNewFlags: function (/** @type {string} */ changed) {
        newFlags = changed;
      },
    });
    var map = "numbers";
    numbers.forEach(function (groups, name) {
      if (groups.length === 1) map += "," + name + "=" + groups[0];
    });
    return numbers.size > 0 ? [rewritten, newFlags, map] : [rewritten, newFlags];
  },
};

var rewriteWith = REWRITES[packageName] || fixing(packageName === REGEXAM.option ? "flat/recommended" : "flat/all");

/**
 * @param {string} request
 * @returns {string}
 */
function respondWithRewrite(request) {
  var parts = fields(request, " ");
  var answer;
  try {
    var rewrite = rewriteWith(decode(parts[1]), decode(parts[2]));
    answer = rewrite ? "value=" + encodeValue(rewrite) : "Unsupported";
  } catch (error) {
    answer = "Unsupported;note=" + encode(String(error).slice(0, 200));
  }
  return "regexam:" + parts[0] + " " + answer;
}

serve(respondWithRewrite, [], versionOf(packageName));
