// Put into a report to arrange it for a picture, as the address says after its "#":
//   only=SELECTOR  shows just these elements    colour=NAME  chooses a colouring
//   toggle=A,B     clicks these checkboxes      side=top     looks from there
//   at=0.5         goes to this share of the time
export {};

/** @param {string} selector */
function showOnly(selector) {
  const chosen = [...document.querySelectorAll(selector)];
  const style = document.createElement("style");
  style.textContent = `#hint { display: none; }
    body { display: flex; height: 100vh; padding: 0 8px; gap: 16px; overflow: hidden; }
    body > * { flex: 1; min-width: 0; }
    body > #stage { height: auto; border: 0; }`;
  document.head.append(style);
  document.body.classList.add("deep");
  document.body.prepend(...chosen);
  for (const main of document.querySelectorAll("main")) main.style.display = "none";
}

window.addEventListener("load", () => {
  const wishes = new URLSearchParams(location.hash.slice(1));
  const wish = (/** @type {string} */ name) => wishes.get(name) || "";
  for (const label of document.querySelectorAll("label")) {
    if (wish("toggle").split(",").includes(label.innerText.trim())) label.click();
  }
  for (const option of document.querySelectorAll("option")) {
    if (!wish("colour") || !option.text.startsWith(wish("colour"))) continue;
    option.selected = true;
    if (option.parentElement) option.parentElement.dispatchEvent(new Event("change"));
  }
  const slider = document.getElementById("clock");
  if (wish("at") && slider instanceof HTMLInputElement) {
    slider.valueAsNumber = Number(wish("at")) * Number(slider.max);
    slider.dispatchEvent(new Event("input"));
  }
  if (wish("only")) showOnly(wish("only"));
  const side = document.querySelector(`[data-side="${wish("side") || "corner"}"]`);
  if (side instanceof HTMLElement) side.click();
});
