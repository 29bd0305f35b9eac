/** Draws the few LEDs of a wide map, such as a tree's, one by one. */

/** @import { Grid } from "./grid.js" */

/**
 * Size a canvas to the grid, with half a dot to spare all round, and draw a disc for each pixel.
 * @param {HTMLCanvasElement} canvas
 * @param {Grid} grid
 * @param {Uint8Array} pixels
 */
export function scatter(canvas, { size, cells, sparseDot }, pixels) {
  const { columns, rows, pitch, rowPitch } = size;
  canvas.width = (columns * pitch + sparseDot) * devicePixelRatio;
  canvas.height = (rows * rowPitch + sparseDot) * devicePixelRatio;
  const context = canvas.getContext("2d");
  if (!context) return;
  const radius = sparseDot / 2;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.translate(radius + pitch / 2, radius + rowPitch / 2);
  context.globalCompositeOperation = "lighten"; // A dark LED does not hide its neighbour.
  cells.forEach((cell, index) => {
    const rgb = pixels.subarray(3 * index, 3 * index + 3);
    const level = Math.max(...rgb);
    if (!level) return;
    context.fillStyle = `rgb(${rgb.map((part) => (255 * part) / level).join(" ")} / ${level / 255})`;
    context.beginPath();
    context.arc((cell % columns) * pitch, Math.floor(cell / columns) * rowPitch, radius, 0, 2 * Math.PI);
    context.fill();
  });
}
