// The twin of the engine's `spectrum.py` and `network.py`, for a few seconds of sound.
// Every number that they learn or tune comes from the server. A matrix is an array of rows.

const INPUT_KNEE_DB = 8;
const STATES = 4;

function unpack({ shape, data, scales }) {
  const { buffer } = Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
  const values = scales
    ? Float32Array.from(new Int8Array(buffer), (byte, at) => byte * scales[at % scales.length])
    : new Float32Array(buffer);
  return { shape, values };
}

/** Adds `row` times the matrix that starts at `offset` in `values` to `sum`. */
function addProduct(sum, row, values, offset = 0) {
  for (let input = 0; input < row.length; input++, offset += sum.length) {
    const value = row[input];
    if (value === 0) continue;
    for (let output = 0; output < sum.length; output++)
      sum[output] += value * values[offset + output];
  }
  return sum;
}

const times = (row, { shape, values }) => addProduct(new Float32Array(shape[1]), row, values);
const quantile = (values, share) =>
  Float32Array.from(values).sort()[Math.floor(share * (values.length - 1))];
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const rectified = (rows) => rows.map((row) => row.map((value) => Math.max(value, 0)));
const added = (rows, others) => rows.map((row, at) => row.map((value, i) => value + others[at][i]));

function softmax(logits) {
  const highest = Math.max(...logits);
  const powers = logits.map((logit) => Math.exp(logit - highest));
  const sum = total(powers);
  return powers.map((power) => power / sum);
}

export class Listener {
  constructor({ frontEnd, network, arrays }) {
    Object.assign(this, frontEnd, network);
    this.arrays = Object.fromEntries(Object.entries(arrays).map(([name, a]) => [name, unpack(a)]));
  }

  /** For samples at 2,000 Hz: the mean share of each scene, and how sure the beat's phases are. */
  hear(samples) {
    const logits = this.#logits(this.#levelsDb(samples));
    const shares = (first, count) => logits.map((row) => softmax(row.slice(first, first + count)));
    const mean = (values) => total(values) / values.length;
    const scenes = shares(this.firstScene, this.scenes.length);
    const named = this.scenes.map((name, at) => [name, mean(scenes.map((row) => row[at]))]);
    const sureness = mean(shares(this.firstState, STATES).map((row) => Math.max(...row)));
    return { ...Object.fromEntries(named), sureness };
  }

  #levelsDb(samples) {
    const { basis, bands } = this.arrays;
    const power = [];
    for (let first = 0; first + basis.shape[0] <= samples.length; first += this.hop) {
      const spectrum = times(samples.subarray(first, first + basis.shape[0]), basis);
      power.push(
        times(
          spectrum.map((value) => value * value),
          bands,
        ),
      );
    }
    const residue = this.residueRatio * quantile(power.map(total), 0.95) + 1e-20;
    const levels = power.map((row) => row.map((value) => 10 * Math.log10(value + residue)));
    const floor = levels[0].map((_, band) =>
      quantile(
        levels.map((row) => row[band]),
        this.floorQuantile,
      ),
    );
    const [lowest, highest] = this.rangeDb;
    return levels.map((row) =>
      row.map((db, band) => Math.min(Math.max(db - floor[band], lowest), highest)),
    );
  }

  #logits(levelsDb) {
    const { stride } = this;
    const whole = levelsDb.slice(levelsDb.length % stride);
    const inputs = whole.map((row) => row.map((db) => Math.asinh(db / INPUT_KNEE_DB)));
    const near = this.#stack("near", rectified(this.#convolve("stem", inputs)));
    const coarse = Array.from({ length: near.length / stride }, (_, at) =>
      Float32Array.from(near.slice(at * stride, (at + 1) * stride).flatMap((row) => [...row])),
    );
    const far = this.#stack("far", rectified(this.#convolve("down", coarse)));
    const up = this.#convolve("up", far);
    const width = near[0].length;
    const context = near.map((_, at) =>
      up[Math.floor(at / stride)].subarray((at % stride) * width),
    );
    return this.#convolve("head", this.#stack("late", added(near, context)));
  }

  #stack(name, rows) {
    return this.dilations[name].reduce(
      (values, dilation, index) =>
        added(values, rectified(this.#convolve(`${name}.${index}`, values, dilation))),
      rows,
    );
  }

  #convolve(name, rows, dilation = 1) {
    const {
      shape: [taps, inputs, outputs],
      values,
    } = this.arrays[`${name}.kernel`];
    return rows.map((_, at) => {
      const sum = this.arrays[`${name}.bias`].values.slice();
      for (let tap = 0; tap < taps; tap++) {
        const row = rows[at + (tap - (taps - 1) / 2) * dilation];
        if (row) addProduct(sum, row, values, tap * inputs * outputs);
      }
      return sum;
    });
  }
}
