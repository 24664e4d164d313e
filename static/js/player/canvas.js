// A cleared canvas, sharp on any screen, to be drawn on in CSS pixels.
export function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `600 11px ${style.fontFamily}`;
  pen.textAlign = "center";
  const paint = (colour, alpha = 1) => {
    pen.fillStyle = pen.strokeStyle = style.getPropertyValue(`--${colour}`);
    pen.globalAlpha = alpha;
    return pen;
  };
  return { pen, paint, width, height };
}
