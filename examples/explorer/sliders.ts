/** A slider and a box for each parameter of the model. */
import { create, element } from "./dom.js";
import { applies, NAMES, type Name, parameterOf } from "./parameters.js";
import type { State } from "./url.js";

export function showSliders({ model, binary }: State, onChange: (name: Name, value: number) => void): void {
  const groups = new Map<string, HTMLFieldSetElement>();
  for (const name of NAMES.filter((candidate) => applies(candidate, model))) {
    const { group, label, spoken, min, max, step } = parameterOf(name, model);
    const limits = { min: String(min), max: String(max), ariaLabel: spoken, title: spoken };
    const value = String(binary[name]);
    const slider = create("input", { type: "range", id: name, ...limits, step: String(step), value });
    const box = create("input", { type: "number", id: `${name}-value`, ...limits, step: "any", required: true, value });
    slider.oninput = () => {
      box.value = slider.value;
      onChange(name, slider.valueAsNumber);
    };
    box.onchange = () => {
      if (!box.reportValidity()) return;
      slider.value = box.value;
      onChange(name, box.valueAsNumber);
    };
    const [symbol, subscript, unit] = label;
    const caption = create(
      "label",
      { htmlFor: name },
      create("i", {}, symbol),
      create("sub", {}, subscript),
      unit ? ` (${unit})` : "",
    );
    const fieldset = groups.get(group) ?? create("fieldset", {}, create("legend", {}, group));
    fieldset.append(create("div", { className: "slider" }, caption, slider, box));
    groups.set(group, fieldset);
  }
  const hint = `${model.ranges.precessing ? "A start of 0 Hz is the whole model. " : ""}A reference of 0 Hz is the start.`;
  element("sliders").replaceChildren(...groups.values(), create("p", { className: "hint" }, hint));
}
