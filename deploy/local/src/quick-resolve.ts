import { registerHooks } from "node:module";

// Preloaded when services run from their sources. For each of drizzle's several hundred internal imports, Node
// parses its very large export map again, which is two thirds of a service's start. Relative imports need none.
registerHooks({
  resolve(specifier, context, next) {
    const { parentURL } = context;
    const isInternal = parentURL?.includes("/node_modules/drizzle-orm/") && /^\..*\.js$/.test(specifier);
    if (!isInternal) return next(specifier, context);
    return { url: new URL(specifier, parentURL).href, format: "module", shortCircuit: true };
  },
});
