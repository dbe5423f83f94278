// anywidget runs one module, from memory, where it has no neighbours to import. So the kernel sends
// all the modules as text, and this one gives each an address and points their imports at those.

/**
 * @param {Record<string, string>} sources
 * @param {string} main The module to return.
 */
export function link(sources, main) {
  /** @type {Record<string, string>} */
  const addresses = {};
  /** @type {(name: string) => string} */
  const address = (name) => {
    if (!addresses[name]) {
      const text = sources[name].replace(
        /from "\.\/([\w.]+)";/g,
        (_, other) => `from "${address(other)}";`,
      );
      const named = `${text}\n//# sourceURL=edgelab/${name}`;
      addresses[name] = URL.createObjectURL(new Blob([named], { type: "text/javascript" }));
    }
    return addresses[name];
  };
  return import(address(main));
}

export default {
  /** @param {{model: any, el: HTMLElement}} widget */
  async render({ model, el }) {
    // A browser never frees a module, so all the explorers of a page share one set.
    const page = /** @type {any} */ (globalThis);
    page.edgelabModules ??= new Map();
    const version = JSON.stringify(model.get("modules"));
    if (!page.edgelabModules.has(version)) {
      page.edgelabModules.set(version, link(model.get("modules"), "notebook.js"));
    }
    const { mount } = await page.edgelabModules.get(version);
    return mount(el, await model.widget_manager.get_model(model.get("channel_id")));
  },
};
