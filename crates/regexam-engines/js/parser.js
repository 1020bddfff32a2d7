// Answers requests with an npm package's word on whether a pattern is valid. It follows package.js in one script.

/* global decode, encode, fields, load, serve, versionOf */

/** @typedef {(pattern: string, flags: string) => unknown} Parser throws if it rejects the pattern */

/**
 * Whether the pattern ends inside a class or an escape. A lexer rejects such a literal before its validator sees it.
 * @param {string} pattern
 * @returns {boolean}
 */
function isUnterminated(pattern) {
  var isInClass = false;
  for (var at = 0; at < pattern.length; at += pattern[at] === "\\" ? 2 : 1) {
    if (pattern[at] === "[" || pattern[at] === "]") isInClass = pattern[at] === "[";
  }
  return isInClass || at > pattern.length;
}

/** @type {Record<string, { name: string, parserOf: (module: any) => Parser }>} */
var PARSERS = {
  acorn: {
    name: "acorn",
    parserOf: function (acorn) {
      // This is what its lexer calls on a literal. No literal can hold a line terminator, and a pattern can.
      return function (pattern, flags) {
        if (isUnterminated(pattern)) throw new SyntaxError("Unterminated regular expression");
        var parser = new acorn.Parser({ ecmaVersion: 2025 }, "/a/");
        parser.nextToken();
        parser.regexpState.reset(0, pattern, flags);
        parser.validateRegExpFlags(parser.regexpState);
        parser.validateRegExpPattern(parser.regexpState);
      };
    },
  },
  regexpp: {
    name: "@eslint-community/regexpp",
    parserOf: function (regexpp) {
      return function (pattern, flags) {
        var parser = new regexpp.RegExpParser({ ecmaVersion: 2025 });
        parser.parsePattern(pattern, 0, pattern.length, parser.parseFlags(flags));
      };
    },
  },
  regjsparser: {
    name: "regjsparser",
    parserOf: function (regjsparser) {
      var features = {
        lookbehind: true,
        namedGroups: true,
        unicodePropertyEscape: true,
        unicodeSet: true,
        modifiers: true,
      };
      return function (pattern, flags) {
        // It leaves the flags to its caller.
        new RegExp("", flags);
        regjsparser.parse(pattern, flags, features);
      };
    },
  },
};

var chosen = PARSERS[REGEXAM.option];
var parse = chosen.parserOf(load(chosen.name));

/**
 * @param {string} pattern
 * @param {string} flags
 * @returns {string} the answer to each call
 */
function validity(pattern, flags) {
  try {
    parse(pattern, flags);
    return "valid";
  } catch (error) {
    var isRejection = !(error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError);
    return (isRejection ? "SyntaxError" : "Throw") + ";note=" + encode(fields(String(error), "\n")[0].slice(-200));
  }
}

/**
 * @param {string} request
 * @returns {string}
 */
function respondWithValidity(request) {
  var parts = fields(request, " ");
  var answer = " " + validity(decode(parts[1]), decode(parts[2]));
  return "regexam:" + parts[0] + answer.repeat(parts.length - 3);
}

module.require("fs").writeSync(1, "regexam:only syntax\n");
serve(respondWithValidity, [], versionOf(chosen.name));
