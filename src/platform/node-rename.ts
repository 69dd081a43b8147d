export { renameWithRetries } from "./node-files.js";
