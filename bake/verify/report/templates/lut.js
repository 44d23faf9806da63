// Puts the page's picture through the chosen reading: a matrix, a curve, and then a lattice of page colours.
(async () => {
  const one = (query) => document.querySelector(query);
  const data = JSON.parse(one("#data").textContent);
  const unpack = async (text) => {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Response(stream).arrayBuffer();
  };
  const count = data.width * data.height;
  const [steps, lattices, curves] = await Promise.all([
    unpack(data.pixels).then((buffer) => new Uint8Array(buffer)),
    Promise.all(data.lattices.map(async (each) => ({ size: each.size, nodes: new Uint8Array(await unpack(each.nodes)) }))),
    Promise.all(data.readings.map(async (each) => new Uint16Array(await unpack(each.curve)))),
  ]);
  const light = new Float32Array(3 * count);
  for (let index = 0, code = 0; index < light.length; index++) {
    code = (code + steps[index] + 256 * steps[light.length + index]) & 0xffff;
    light[index] = data.knee * Math.sinh(data.reach * ((2 * code) / data.steps - 1));
  }

  const encode = (reading, gain) => {
    const m = data.readings[reading].matrix, curve = curves[reading], last = curve.length - 1;
    const codes = new Float32Array(3 * count);
    for (let pixel = 0; pixel < count; pixel++) {
      const r = light[pixel], g = light[count + pixel], b = light[2 * count + pixel];
      for (let channel = 0; channel < 3; channel++) {
        const value = gain * (m[3 * channel] * r + m[3 * channel + 1] * g + m[3 * channel + 2] * b);
        const place = Math.min(Math.max((Math.asinh(value / data.knee) / data.reach + 1) / 2, 0), 1) * last;
        const row = Math.min(Math.floor(place), last - 1);
        codes[3 * pixel + channel] = (curve[row] + (place - row) * (curve[row + 1] - curve[row])) / 65535;
      }
    }
    return codes;
  };

  // Tetrahedral: from the cell's origin to its far corner, one axis at a time, the largest fraction first.
  const lookUp = (codes, { size, nodes }) => {
    const image = new ImageData(data.width, data.height), strides = [3 * size * size, 3 * size, 3];
    const fractions = [0, 0, 0];
    for (let pixel = 0; pixel < count; pixel++) {
      let origin = 0;
      for (let axis = 0; axis < 3; axis++) {
        const place = codes[3 * pixel + axis] * (size - 1), cell = Math.min(Math.floor(place), size - 2);
        fractions[axis] = place - cell;
        origin += cell * strides[axis];
      }
      const [r, g, b] = fractions;
      const most = r >= g && r >= b ? 0 : g >= b ? 1 : 2, least = b <= g && b <= r ? 2 : g <= r ? 1 : 0;
      const middle = 3 - most - least, second = origin + strides[most], third = second + strides[middle];
      for (let channel = 0; channel < 3; channel++) {
        image.data[4 * pixel + channel] =
          (1 - fractions[most]) * nodes[origin + channel] +
          (fractions[most] - fractions[middle]) * nodes[second + channel] +
          (fractions[middle] - fractions[least]) * nodes[third + channel] +
          fractions[least] * nodes[third + strides[least] + channel];
      }
      image.data[4 * pixel + 3] = 255;
    }
    return image;
  };

  const canvas = one("canvas"), wipe = one("#wipe"), exposure = one("#exposure"), apart = one("#apart");
  const context = canvas.getContext("2d");
  let before, after;
  const paint = () => {
    const edge = apart?.checked ? 0 : Math.round((data.width * wipe.value) / 100);
    context.putImageData(after, 0, 0);
    context.putImageData(before, 0, 0, 0, 0, edge, data.height);
    one("#edge").style.left = `${(100 * edge) / data.width}%`;
  };
  const render = () => {
    const index = Number(one("[name=reading]:checked").value), reading = data.readings[index];
    const codes = encode(index, 2 ** exposure.value);
    before = lookUp(codes, lattices[reading.before]);
    after = lookUp(codes, lattices[apart?.checked ? reading.apart : reading.after]);
    one("#stops").textContent = `${exposure.value > 0 ? "+" : ""}${exposure.value}`;
    for (const part of document.querySelectorAll("[data-reading]")) {
      part.classList.toggle("off", Number(part.dataset.reading) !== index);
    }
    paint();
  };
  const drag = (event) => {
    if (!event.buttons) return;
    const box = canvas.getBoundingClientRect();
    wipe.value = (100 * (event.clientX - box.left)) / box.width;
    paint();
  };
  canvas.addEventListener("pointerdown", drag);
  canvas.addEventListener("pointermove", drag);
  one("#controls").addEventListener("input", (event) => (event.target === wipe ? paint() : render()));
  render();
  document.body.classList.add("live");
})();
