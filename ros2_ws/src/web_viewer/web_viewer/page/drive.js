// The velocity that this tab asks for: from the buttons and keys that are held, else the sliders.

import { byId, Sliders, UNITS } from "./widgets.js";

const HELD_SHARE = 0.7; // of the robot's top speed

export class Drive {
  #held = new Map(); // from a key or a pointer to the button that it holds
  #limits = [0, 0, 0];
  #buttons = [...document.querySelectorAll("[data-hold]")];

  constructor(onChange) {
    this.onChange = onChange;
    const rows = [["Forward", UNITS.speed], ["Left", UNITS.speed], ["Turn", UNITS.rate]];
    this.sliders = new Sliders(byId("velocity"), rows, onChange);
    for (const button of this.#buttons) {
      button.addEventListener("pointerdown", (event) => {
        if (event.button !== 0) return;
        button.setPointerCapture(event.pointerId);
        this.#hold(event.pointerId, button);
      });
      button.addEventListener("lostpointercapture", (event) => this.letGo(event.pointerId));
      button.addEventListener("contextmenu", (event) => event.preventDefault());
    }
  }

  set limits(limits) {
    this.#limits = this.sliders.limits = limits;
  }

  get velocity() {
    if (!this.#held.size) return this.sliders.values;
    const sum = [0, 0, 0];
    for (const button of new Set(this.#held.values())) {
      button.dataset.hold.split(" ").forEach((part, axis) => (sum[axis] += Number(part)));
    }
    // A base that cannot move sideways steers instead.
    if (!this.#limits[1]) sum.splice(1, 2, 0, Math.sign(sum[1] + sum[2]));
    const share = HELD_SHARE / Math.max(1, Math.hypot(...sum));
    return sum.map((part, axis) => part * share * this.#limits[axis]);
  }

  /** Whether the key is one that drives. A key that repeats starts nothing. */
  press({ code, repeat }) {
    const button = this.#buttons.find(({ dataset }) => dataset.keys.split(" ").includes(code));
    if (button && !repeat) this.#hold(code, button);
    return Boolean(button);
  }

  letGo(holder) {
    if (this.#held.delete(holder)) this.#changed();
  }

  letGoOfAll() {
    for (const holder of [...this.#held.keys()]) this.letGo(holder);
  }

  reset() {
    this.#held.clear();
    this.sliders.values = [0, 0, 0];
    this.#changed();
  }

  #hold(holder, button) {
    if (button.matches(":disabled")) return;
    this.sliders.values = [0, 0, 0];
    this.#held.set(holder, button);
    this.#changed();
  }

  #changed() {
    const held = new Set(this.#held.values());
    for (const button of this.#buttons) button.ariaPressed = held.has(button);
    this.onChange();
  }
}
