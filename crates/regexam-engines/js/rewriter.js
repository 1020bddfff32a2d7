// Answers requests with an npm package's rewrite. It follows wire.js in one script, run by Node.

/* global decode, encode, encodeValue, fields, serve */

/**
 * Loads from the user's folder or NODE_PATH, not from beside this temporary file.
 * @param {string} name
 * @returns {any}
 */
function load(name) {
  return require(require.resolve(name, { paths: [process.cwd()] }));
}

var rewriter = load(REGEXAM.option);

/** @type {Record<string, (pattern: string, flags: string) => [string, string] | null>} */
var REWRITES = {
  "regexp-tree": function (pattern, flags) {
    // It takes a literal, which cannot hold every pattern as it is.
    if (new RegExp(pattern, flags).source !== pattern) return null;
    var optimized = rewriter.optimize("/" + pattern + "/" + flags);
    return [optimized.getSource(), optimized.getFlags()];
  },
  "regexpu-core": function (pattern, flags) {
    var newFlags = flags;
    // Named groups are left alone: without their names, no result could be the same.
    var rewritten = rewriter(pattern, flags, {
      unicodeFlag: "transform",
      unicodeSetsFlag: "transform",
      dotAllFlag: "transform",
      unicodePropertyEscapes: "transform",
      modifiers: "transform",
      onNewFlags: function (/** @type {string} */ changed) {
        newFlags = changed;
      },
    });
    return [rewritten, newFlags];
  },
};

/**
 * @param {string} request
 * @returns {string}
 */
function respondWithRewrite(request) {
  var parts = fields(request, " ");
  var answer;
  try {
    var rewrite = REWRITES[REGEXAM.option](decode(parts[1]), decode(parts[2]));
    answer = rewrite ? "value=" + encodeValue(rewrite) : "Unsupported";
  } catch (error) {
    answer = "Unsupported;note=" + encode(String(error).slice(0, 200));
  }
  return "regexam:" + parts[0] + " " + answer;
}

try {
  var packageVersion = load(REGEXAM.option + "/package.json").version;
} catch (ignored) {
  packageVersion = "unknown";
}
serve(respondWithRewrite, [], packageVersion);
