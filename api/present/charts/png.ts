import { createRequire } from "node:module";
import type * as Zlib from "node:zlib";

/** Red, green and blue, each from 0 to 255. */
export type Rgb = readonly [number, number, number];

/** A picture with at most 256 colours: one palette index for each pixel, by rows from the top. */
export interface IndexedImage {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
  readonly palette: readonly Rgb[];
  /** Whether index 0 is see-through. */
  readonly transparent?: boolean;
}

/** Encodes a PNG of colour type 3. For a chart it is about a third of the size of the true-colour file. */
export function encodePng({ width, height, pixels, palette, transparent }: IndexedImage): Buffer {
  const zlib: typeof Zlib = createRequire(import.meta.url)("node:zlib");
  const word = (value: number): number[] => [value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255];
  const chunk = (name: string, data: Uint8Array | number[]): Buffer => {
    const body = Buffer.concat([Buffer.from(name), Buffer.from(data)]);
    return Buffer.concat([Buffer.from(word(data.length)), body, Buffer.from(word(zlib.crc32(body)))]);
  };
  // Each row starts with its filter type, 0 for none.
  const rows = Buffer.alloc((width + 1) * height);
  for (let row = 0; row < height; row++) {
    rows.set(pixels.subarray(row * width, (row + 1) * width), row * (width + 1) + 1);
  }
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", [...word(width), ...word(height), 8, 3, 0, 0, 0]),
    chunk("PLTE", palette.flat()),
    ...(transparent ? [chunk("tRNS", [0])] : []),
    chunk("IDAT", zlib.deflateSync(rows, { level: 9 })),
    chunk("IEND", []),
  ]);
}

/** Reduces opaque RGBA pixels to 256 colours: each next one is the colour worst served so far, weighted by its use. */
export function quantize(rgba: Uint8Array, width: number, height: number): IndexedImage {
  const keyAt = (pixel: number): number => (rgba[4 * pixel] << 16) | (rgba[4 * pixel + 1] << 8) | rgba[4 * pixel + 2];
  const uses = new Map<number, number>();
  for (let pixel = 0; pixel < width * height; pixel++) uses.set(keyAt(pixel), (uses.get(keyAt(pixel)) ?? 0) + 1);

  const shades = [...uses].map(([key, count]) => {
    const color: Rgb = [key >> 16, (key >> 8) & 255, key & 255];
    return { key, count, color, distance: 1e6, nearest: 0 };
  });
  const palette: Rgb[] = [];
  while (palette.length < Math.min(256, shades.length)) {
    const worst = shades.reduce((a, b) => (b.count * b.distance > a.count * a.distance ? b : a));
    const [red, green, blue] = worst.color;
    for (const shade of shades) {
      const distance = (shade.color[0] - red) ** 2 + (shade.color[1] - green) ** 2 + (shade.color[2] - blue) ** 2;
      if (distance < shade.distance) Object.assign(shade, { distance, nearest: palette.length });
    }
    palette.push(worst.color);
  }
  const indices = new Map(shades.map(({ key, nearest }) => [key, nearest]));
  const pixels = new Uint8Array(width * height).map((_, pixel) => indices.get(keyAt(pixel)) ?? 0);
  return { width, height, pixels, palette };
}
