// The page around the 3D scene. It shows each state that the viewer sends, and answers it with the
// velocity that it wants. When the answers cease, the viewer stops what this tab drove.

import { Drive } from "./drive.js";
import { byId, element, fill, setText, Sliders, UNITS } from "./widgets.js";

const OFFLINE_AFTER = 3000; // milliseconds without a state
const OFFLINE = "No connection to the viewer, so STOP does nothing. Is `tarsus up` still running?";
const NO_WEBGL = "This browser has no WebGL 2, so it cannot draw the robot. The controls work.";

let socket = null;
let state = null;
let offlineTimer = null;

function send(action, fields = {}) {
  if (socket?.readyState !== WebSocket.OPEN) return;
  socket.send(JSON.stringify({ action, seen: state?.stamp ?? 0, ...fields }));
}

const sendVelocity = () => send("drive", { values: drive.velocity });
const drive = new Drive(sendVelocity);

function poseSliders(name, rows) {
  const sliders = new Sliders(byId(name), rows, (values) => send(name, { values }));
  byId(`${name}-reset`).onclick = () => {
    sliders.values = rows.map(() => 0);
    send(name, { values: sliders.values });
  };
  return sliders;
}

const body = poseSliders("body", [
  ...["Shift x", "Shift y", "Height"].map((name) => [name, UNITS.length]),
  ...["Roll", "Pitch", "Yaw"].map((name) => [name, UNITS.angle]),
]);
const shell = poseSliders("shell", [["Lift", UNITS.length, 0], ["Opening", UNITS.angle, 0]]);
const targetInputs = [...byId("target").querySelectorAll("input")];
let targetEdited = false;

function stopWith(action) {
  send(action);
  drive.reset();
}

// Pressing is enough: a hurried hand may slide off the button before it lets go.
byId("stop").onpointerdown = byId("stop").onclick = () => stopWith("stop");
byId("release").onclick = () => send("release");
byId("halt").onclick = byId("halt-arm").onclick = () => stopWith("halt");
byId("clear-path").onclick = () => send("clear_path");
for (const action of ["follow", "click_to_walk"]) {
  const box = byId(action.replaceAll("_", "-"));
  box.onchange = () => send(action, { values: [Number(box.checked)] });
}
byId("target").oninput = () => (targetEdited = true);
byId("target").onsubmit = (event) => {
  event.preventDefault();
  send("reach", { values: targetInputs.map((input) => input.valueAsNumber) });
  targetEdited = false;
  document.activeElement.blur();
};

function onKeyDown(event) {
  if (event.key === "Escape") return stopWith("stop");
  if (event.ctrlKey || event.metaKey || event.altKey) return drive.letGoOfAll();
  const field = event.target.type;
  if (field === "number" || (field === "range" && event.code.startsWith("Arrow"))) return;
  if (event.code === "Space") {
    if (!event.repeat) stopWith("halt");
  } else if (state?.kind === "arm" || !drive.press(event)) return;
  event.preventDefault();
  event.stopPropagation(); // viser would move its camera
}

function watchKeys(frame) {
  frame.addEventListener("keydown", onKeyDown, true);
  frame.addEventListener("keyup", (event) => {
    if (event.code === "Space") event.preventDefault(); // it would press the focused button
    drive.letGo(event.code);
  }, true);
  // A window that has lost the focus is not told when a key is let go.
  frame.addEventListener("blur", () => setTimeout(() => document.hasFocus() || drive.letGoOfAll()));
}

watchKeys(window);
document.addEventListener("visibilitychange", () => document.hidden && drive.reset());
byId("scene").onload = ({ target }) => {
  watchKeys(target.contentWindow);
  target.contentDocument.hasFocus = () => true; // viser reconnects only while it has the focus
  target.contentDocument.head.append(element("link", { rel: "stylesheet", href: "/scene.css" }));
};

function showChoices(action, names, chosen) {
  const parent = byId(`${action}s`);
  fill(parent, names, (text) =>
    element("button", { textContent: text, onclick: () => send(action, { text }) }),
  );
  for (const button of parent.children) button.ariaPressed = button.textContent === chosen;
}

function showReports(parent, reports) {
  fill(parent, reports, ({ level, text }) => {
    const item = element("li", { textContent: text });
    item.dataset.level = level;
    return item;
  });
}

function showStatus(status) {
  setText(byId("status"), status);
  byId("status").dataset.status = status;
}

function hasGraphicsCard() {
  const gl = element("canvas").getContext("webgl2");
  const info = gl?.getExtension("WEBGL_debug_renderer_info");
  const renderer = gl?.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  gl?.getExtension("WEBGL_lose_context")?.loseContext();
  if (!gl) setText(byId("curtain"), NO_WEBGL);
  return Boolean(gl) && !/swiftshader|llvmpipe|software|basic render/i.test(renderer);
}

function openScene() {
  byId("scene").src = `/scene/${state.tab}${hasGraphicsCard() ? "/shadows" : ""}`;
  document.title = `${state.robot} · Tarsus`;
  setText(byId("robot"), state.robot);
  for (const part of document.querySelectorAll("[data-for]")) {
    part.hidden = !part.dataset.for.split(" ").includes(state.kind);
  }
  send("click_to_walk", { values: [Number(byId("click-to-walk").checked)] });
}

function show() {
  showStatus(state.status);
  byId("stop").disabled = false;
  byId("release").hidden = !state.stopped;
  byId("curtain").hidden = state.has_scene;
  byId("legend-goal").hidden = !state.moving;
  byId("controls").disabled = state.stopped;
  byId("shell-section").hidden = !state.modes.includes("shell");
  byId("legend-scan").hidden = !state.has_scan;
  byId("legend-map").hidden = !state.has_map;
  if (!byId("follow").matches(":hover")) byId("follow").checked = state.follow;
  showChoices("mode", state.modes, state.mode);
  showChoices("gait", state.gaits, state.gait);
  drive.limits = state.limits.drive;
  for (const [name, sliders] of Object.entries({ body, shell })) {
    sliders.limits = state.limits[name];
    sliders.follow(state[name]);
  }
  if (state.tool && !targetEdited && !byId("target").matches(":focus-within")) {
    targetInputs.forEach((input, axis) => (input.value = state.tool[axis].toFixed(3)));
  }
  fill(byId("figures"), state.figures, ([name, value]) => [
    element("dt", { textContent: name }),
    element("dd", { textContent: value }),
  ]);
  showReports(byId("reports"), state.reports);
  showReports(byId("alerts"), state.reports.filter(({ level }) => level > 0).slice(0, 3));
}

function showOffline() {
  drive.reset();
  showStatus("offline");
  showReports(byId("alerts"), [{ level: 2, text: OFFLINE }]);
  byId("controls").disabled = true;
  byId("stop").disabled = socket.readyState !== WebSocket.OPEN;
}

function connect() {
  socket = new WebSocket(`${location.origin.replace("http", "ws")}/controls`);
  socket.onmessage = ({ data }) => {
    const [previous, next] = [state, JSON.parse(data)];
    // The controls return to zero before the new stamp goes out, so nothing old resumes.
    if (next.tab !== previous?.tab || next.halted_at !== previous.halted_at) drive.reset();
    state = next;
    if (next.tab !== previous?.tab) openScene();
    show();
    sendVelocity();
    clearTimeout(offlineTimer);
    offlineTimer = setTimeout(showOffline, OFFLINE_AFTER);
  };
  socket.onclose = () => {
    showOffline();
    setTimeout(connect, 1000);
  };
}

connect();
