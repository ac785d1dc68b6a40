// The one table of image formats. A format is named by its usual file extension.

/** The formats that hold pixels, and so those of tiles. */
export const IMAGE_FORMATS = ["png", "jpg", "webp"] as const;
const VECTOR_FORMATS = ["pdf", "svg"] as const;
export const OUTPUT_FORMATS = [...IMAGE_FORMATS, ...VECTOR_FORMATS] as const;

export type ImageFormat = (typeof IMAGE_FORMATS)[number];
export type VectorFormat = (typeof VECTOR_FORMATS)[number];
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const MEDIA_TYPES: Readonly<Record<OutputFormat, string>> = {
  png: "image/png",
  jpg: "image/jpeg",
  webp: "image/webp",
  pdf: "application/pdf",
  svg: "image/svg+xml",
};

export function isVectorFormat(format: OutputFormat): format is VectorFormat {
  return VECTOR_FORMATS.some((vector) => vector === format);
}

/** Returns the format with this name, if it is among those offered. `jpeg` is another name for `jpg`. */
export function findFormat<Format extends OutputFormat>(name: string, offered: readonly Format[]): Format | undefined {
  return offered.find((format) => format === (name === "jpeg" ? "jpg" : name));
}

/** Returns the format that a path's extension names, in upper or lower case. */
export function formatOfPath(path: string): OutputFormat | undefined {
  return findFormat(/\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "", OUTPUT_FORMATS);
}

/** Lists extensions for a message: ".png, .jpg or .webp". */
export function listExtensions(formats: readonly OutputFormat[]): string {
  const extensions = formats.map((format) => `.${format}`);
  return `${extensions.slice(0, -1).join(", ")} or ${extensions.at(-1)}`;
}
