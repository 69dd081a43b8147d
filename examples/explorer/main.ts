/** Joins the controls, the engine and the figures. */
import { createEngine, type Engine, type ModelInfo } from "gwsur";
import { findWebGpu } from "./backends.js";
import { connectBenchmark } from "./benchmark-panel.js";
import { element, messageOf, say } from "./dom.js";
import { offerDownload } from "./download.js";
import { acceptFiles } from "./files.js";
import { connectHeader } from "./header.js";
import { carryOver } from "./parameters.js";
import { createPlots } from "./plots.js";
import { type Drawn, save } from "./save.js";
import { SITE } from "./site.js";
import { showSliders } from "./sliders.js";
import { play } from "./sound.js";
import { readBackend, readBinary, readModel, type State, toQuery } from "./url.js";
import { computeWaveform } from "./waveform.js";
import { loadCached } from "./weights.js";
import { explainStatus, summarize } from "./words.js";

function explore(engine: Engine, initial: State): void {
  const draw = createPlots();
  const plots = element("plots");
  const chooser = element<HTMLSelectElement>("model");
  const offered = new Map(engine.models.map((info) => [info.name, info]));
  const webgpu = findWebGpu(engine);
  const showHeader = connectHeader(engine, initial.backend !== "cpu", webgpu);
  let state = initial;
  let drawn: Drawn | undefined;
  let urlTimer: number | undefined;

  async function render({ model: info, binary }: State): Promise<void> {
    let [next, message, ready]: [Drawn | undefined, string, boolean] = [undefined, "", false];
    let needsFile = false;
    try {
      const model = await loadCached(engine, info);
      ready = model !== undefined;
      if (model) {
        const waveform = await computeWaveform(model, binary);
        draw(waveform, info);
        next = { model: info.name, backend: engine.backend, binary, waveform };
        message = explainStatus(waveform.status, info, binary);
      } else {
        await offerDownload(info.name, () => update({}));
        needsFile = true;
      }
    } catch (error) {
      message = `${info.name} cannot ${ready ? "make this binary" : "be loaded"}. ${messageOf(error)}`;
    }
    drawn = next;
    say("message", message);
    say("summary", drawn ? summarize(drawn.waveform, info) : "");
    showHeader();
    element("weights").hidden = !needsFile;
    plots.classList.toggle("stale", !drawn);
    for (const id of ["play", "save"]) element<HTMLButtonElement>(id).disabled = !drawn;
    element<HTMLButtonElement>("benchmark").disabled = !ready;
  }

  /** One waveform is under way at a time; the states that a drag passes meanwhile are skipped. */
  async function update(change: Partial<State>): Promise<void> {
    state = { ...state, ...change };
    // Browsers refuse a page that rewrites its URL at every frame.
    clearTimeout(urlTimer);
    urlTimer = window.setTimeout(() => history.replaceState(null, "", toQuery(state)), 200);
    if (plots.ariaBusy === "true") return;
    plots.ariaBusy = "true";
    for (let rendered: State | undefined; rendered !== state; ) {
      rendered = state;
      await render(rendered);
      await new Promise(requestAnimationFrame);
    }
    plots.ariaBusy = "false";
  }

  function choose(model: ModelInfo): void {
    if (!offered.has(model.name)) chooser.append(new Option(model.name));
    offered.set(model.name, model);
    update({ model, binary: carryOver(state.binary, state.model, model) });
    chooser.value = model.name;
    say("description", `${model.description}.`);
    showSliders(state, (parameter, value) => update({ binary: { ...state.binary, [parameter]: value } }));
  }

  chooser.append(...engine.models.map(({ name }) => new Option(name)));
  chooser.onchange = () => choose(offered.get(chooser.value) ?? state.model);
  element("play").onclick = () => drawn && play(drawn.waveform);
  element("save").onclick = () => drawn && save(drawn);
  connectBenchmark(() => state.model, webgpu);
  acceptFiles(engine, choose);
  choose(state.model);
}

async function start(): Promise<void> {
  const query = new URLSearchParams(location.search);
  const notes = [] as string[];
  const backend = readBackend(query, notes);
  const engine = await createEngine({ ...SITE, backend }).catch((error: unknown) => {
    if (backend !== "webgpu") throw error;
    notes.push(`The link asks for WebGPU, but the CPU is used. ${messageOf(error)}`);
    return createEngine(SITE);
  });
  const model = readModel(query, engine.models, notes);
  const binary = readBinary(query, model, notes);
  say("url-note", notes.join("\n"));
  explore(engine, { backend, model, binary });
}

start().catch((error: unknown) => say("backend", `The page cannot start. ${messageOf(error)}`));
