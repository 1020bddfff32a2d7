// Loads npm packages, for the drivers of rewriters and parsers. It follows host.js in one script, run by Node.

/* exported load, versionOf */

/**
 * Loads from the user's folder or NODE_PATH, not from beside this temporary file.
 * @param {string} name
 * @returns {any}
 */
function load(name) {
  return module.require(require.resolve(name, { paths: [process.cwd()] }));
}

/**
 * @param {string} name
 * @returns {string}
 */
function versionOf(name) {
  try {
    return load(name + "/package.json").version;
  } catch (ignored) {
    return "unknown";
  }
}
