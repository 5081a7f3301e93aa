// Relative paths, so that the page works in any folder of any server.
export default { base: "./", worker: { format: "es" }, build: { modulePreload: false } };
