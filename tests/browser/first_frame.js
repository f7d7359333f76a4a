// Put into a report so that loading does not end until its first picture is finished.
export {};

/** @type {FrameRequestCallback[]} */
const due = [];
window.requestAnimationFrame = (callback) => due.push(callback);

window.addEventListener("load", () => {
  for (const callback of due.splice(0)) callback(0);
  const canvas = document.querySelector("canvas");
  const gl = canvas && canvas.getContext("webgl");
  if (!gl) return;
  // Reading a pixel waits for the drawing.
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  document.documentElement.textContent = "drawn";
});
