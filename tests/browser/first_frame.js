// Put into a report to time it, from the start of loading until its first picture is finished.
export {};

/** @type {FrameRequestCallback[]} */
const due = [];
window.requestAnimationFrame = (callback) => due.push(callback);

window.addEventListener("load", () => {
  const ready = performance.now();
  for (const callback of due.splice(0)) callback(ready);
  const canvas = document.querySelector("canvas");
  const gl = canvas && canvas.getContext("webgl");
  if (!gl) return;
  // Reading a pixel waits for the drawing.
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  document.documentElement.textContent = `seconds ${ready / 1000} ${performance.now() / 1000}`;
});
