/** For dependency-cruiser, from a browser's entry points. Imports of types are not followed: nothing loads them. */

/** @type {import("dependency-cruiser").IConfiguration} */
export default {
  forbidden: [{ name: "node-in-a-browser", severity: "error", from: {}, to: { dependencyTypes: ["core"] } }],
  options: {
    doNotFollow: "node_modules",
    tsConfig: { fileName: "tsconfig.json" },
    skipAnalysisNotInRules: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["types", "browser", "import"] },
  },
};
