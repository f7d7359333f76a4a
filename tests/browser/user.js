// Put into a report ahead of its own scripts. It uses the page as a person would, then replaces it
// with lines of "name=value" that say what was seen. Frames and the clock move only when told to.
export {};

/** @type {string[]} */
const seen = [];
/** @type {string[]} */
const troubles = [];
/** @type {Map<number, FrameRequestCallback>} */
const frames = new Map();
let framesAsked = 0;
let clock = 0;

window.addEventListener("error", ({ message }) => troubles.push(message));
window.addEventListener("securitypolicyviolation", ({ blockedURI }) => troubles.push(blockedURI));
console.error = console.warn = (...words) => troubles.push(words.join(" "));
window.requestAnimationFrame = (callback) => (frames.set(++framesAsked, callback), framesAsked);
window.cancelAnimationFrame = (frame) => frames.delete(frame);
performance.now = () => clock;

function nextFrame() {
  const due = [...frames.values()];
  frames.clear();
  for (const callback of due) callback(clock);
}

/**
 * @param {string} name
 * @param {unknown} value
 */
function see(name, value) {
  seen.push(`${name}=${encodeURIComponent(String(value))}`);
}

/** @param {string} selector */
function element(selector) {
  const found = document.querySelector(selector);
  if (!found) throw new Error(`nothing matches ${selector}`);
  return /** @type {HTMLInputElement} */ (found);
}

/** @param {string} selector */
function isVisible(selector) {
  const found = document.querySelector(selector);
  return found !== null && found.getBoundingClientRect().width > 0;
}

/**
 * Counts the pixels of each kind of colour.
 * @param {string} name
 * @param {CanvasImageSource} picture
 */
function seePixels(name, picture) {
  nextFrame();
  const copy = Object.assign(document.createElement("canvas"), { width: 600, height: 600 });
  const context = /** @type {CanvasRenderingContext2D} */ (copy.getContext("2d"));
  context.drawImage(picture, 0, 0, 600, 600);
  const { data } = context.getImageData(0, 0, 600, 600);
  const counts = { grey: 0, blue: 0, yellow: 0, purple: 0 };
  for (let i = 0; i < data.length; i += 4) {
    const [red, green, blue] = data.subarray(i, i + 3);
    if (blue > green + 30 && red > green + 15) ++counts.purple;
    else if (blue > red + 70) ++counts.blue;
    else if (red > 2.5 * blue && green > 2 * blue) ++counts.yellow;
    else if (blue > red && blue < red + 20 && red < 240) ++counts.grey;
  }
  for (const [colour, count] of Object.entries(counts)) see(`${name} ${colour}`, count);
}

/** @param {string} name */
function seePlace(name) {
  nextFrame();
  see(`${name} line`, element("#listing .current").textContent);
  see(`${name} readout`, element("#readout").innerText);
}

/** @param {string} start Of the colouring's name. */
function colourBy(start) {
  const select = /** @type {HTMLSelectElement} */ (document.getElementById("colouring"));
  select.selectedIndex = [...select.options].findIndex(({ text }) => text.startsWith(start));
  select.dispatchEvent(new Event("change"));
}

/** @param {HTMLCanvasElement} canvas */
function useDeepView(canvas) {
  see("colourings", [...element("#colouring").children].map((one) => one.textContent).join(";"));
  see("layers", element("#layers").textContent);
  seePixels("at first", canvas);
  colourBy("Z (witness)");
  see("legend", element("#legend").innerText);
  colourBy("Material left");
  seePixels("material left", canvas);
  colourBy("Operation");

  element(".findings .error a").click();
  seePixels("at the finding", canvas);
  const ring = element("#mark").getBoundingClientRect();
  const area = canvas.getBoundingClientRect();
  const middle = { clientX: area.x + area.width / 2, clientY: area.y + area.height / 2 };
  const ringX = ring.x + ring.width / 2;
  const ringY = ring.y + ring.height / 2;
  see("ring off centre", Math.hypot(ringX - middle.clientX, ringY - middle.clientY));

  // The view centres on the end of a line, so a click in its middle is a click on that stroke.
  element("#listing [data-line='5']").click();
  element("#step-on").click();
  nextFrame();
  canvas.dispatchEvent(new PointerEvent("pointerdown", middle));
  canvas.dispatchEvent(new MouseEvent("click", middle));
  seePlace("picked");
}

function usePlayer() {
  seePlace("at the end");
  element(".findings .error a").click();
  seePlace("finding");
  see("listing", element("#listing").textContent);

  element("#clock").value = "0";
  element("#clock").dispatchEvent(new Event("input"));
  element("#speed").value = "10";
  element("#play").click();
  clock += 300;
  seePlace("playing");
  element("#play").click();
  clock += 300;
  seePlace("paused");
}

function useThePage() {
  see("title", document.title);
  see("heading", element("h1").textContent);
  see("text", document.body.innerText);
  see("injected", document.querySelectorAll("blink").length);
  see("flat picture", isVisible("#flat"));
  see("canvas", isVisible("#stage canvas"));
  see("tables", isVisible("#setup table"));
  usePlayer();
  element("#clock").value = element("#clock").max;
  element("#clock").dispatchEvent(new Event("input"));
  const canvas = document.querySelector("canvas");
  if (canvas) {
    useDeepView(canvas);
  } else {
    seePixels("flat", /** @type {SVGImageElement} */ (document.querySelector("#flat image")));
    element(".findings .error a").click();
    const dot = element("#flat-tip").getBoundingClientRect();
    const ring = element("#flat .error").getBoundingClientRect();
    see("dot in ring", dot.x > ring.x && dot.right < ring.right && dot.y > ring.y);
  }
}

window.addEventListener("load", () => {
  try {
    useThePage();
  } catch (error) {
    troubles.push(String(error));
  }
  see("troubles", troubles.join("; "));
  document.documentElement.textContent = `\n${seen.join("\n")}\n`;
});
