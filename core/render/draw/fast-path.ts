// The fast path, for FlatGeobuf features whose symbolizers are solid paints. The WebAssembly kernels decode, decimate
// and paint such a record straight from its bytes, to the same pixels as the general path. Little JavaScript gets hot,
// which matters because a new process spends as long compiling hot JavaScript as running it.
import { emptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import { FlatGeobufFeature, LARGE_FEATURE_BYTES } from "../../sources/flatgeobuf/feature.ts";
import type { Feature } from "../../sources/source.ts";
import { matchRules } from "../compile/match-rules.ts";
import type { CompiledRule, Pass } from "../compile/model.ts";
import type { FeatureStream } from "../query/feature-streams.ts";
import { VERTEX_BYTES } from "../surface/load-kernels.ts";
import { PixelSurface } from "../surface/pixel-surface.ts";
import type { SolidPaint } from "../symbols/renderer.ts";
import { DirectProjector } from "../transform/decimate/direct-projector.ts";
import type { PixelTransform } from "../transform/pixel-transform.ts";
import type { Projector } from "../transform/projection.ts";

/** Twice the vertices of the largest record that takes this path. Transforming may add some. */
const MAX_PATH_VERTICES = LARGE_FEATURE_BYTES / 8;

/** A copy of the world, and the part of it in which features are painted, in source units. */
interface WorldCopy {
  readonly projector: Projector;
  readonly transform: PixelTransform;
  readonly window: Envelope;
}

/** Paints a feature by the general path. */
type Fallback = (feature: Feature, projector: Projector) => void;

export class FastPath {
  private readonly passes: readonly Pass[];
  private readonly surfaces: readonly PixelSurface[];
  private readonly copies: readonly WorldCopy[];
  private readonly arePoints: boolean;
  private readonly fallback: Fallback;
  private configuredFor: WorldCopy | undefined = undefined;
  private readonly envelope: Envelope = emptyEnvelope();
  // Reused for each feature, from the start: the rules that it matches, their paints, and the surface for each paint.
  private readonly rules: CompiledRule[] = [];
  private readonly paints: SolidPaint[] = [];
  private readonly surfaceAddresses: number[] = [];

  /** Returns undefined if no feature of the stream could take this path. `targets` has an entry for each pass. */
  static of(
    passes: readonly Pass[],
    targets: readonly unknown[],
    { projection, paintWindow, geometryBuffer }: FeatureStream,
    arePoints: boolean,
    fallback: Fallback,
  ): FastPath | undefined {
    const projectors = projection.narrowProjectors;
    if (!paintWindow || geometryBuffer > 0 || !projectors?.every((each) => each instanceof DirectProjector))
      return undefined;
    if (!targets.every((target) => target instanceof PixelSurface)) return undefined;
    if (!passes.some(({ rules }) => rules.some(({ solidPaints }) => solidPaints?.length))) return undefined;
    const copies = projectors.map((projector) => {
      return { projector, transform: projector.transform, window: projector.transform.toSource(paintWindow) };
    });
    return new FastPath(passes, targets, copies, arePoints, fallback);
  }

  private constructor(
    passes: readonly Pass[],
    surfaces: readonly PixelSurface[],
    copies: readonly WorldCopy[],
    arePoints: boolean,
    fallback: Fallback,
  ) {
    this.passes = passes;
    this.surfaces = surfaces;
    this.copies = copies;
    this.arePoints = arePoints;
    this.fallback = fallback;
  }

  /** Returns false, and paints nothing, for a feature that is not from FlatGeobuf or may cross the dateline. */
  paint(feature: Feature): boolean {
    if (!(feature instanceof FlatGeobufFeature)) return false;
    const { copies } = this;
    const box = feature.envelope(this.envelope);
    for (let index = 0; index < copies.length; index++) {
      const copy = copies[index];
      const { window } = copy;
      if (copy.transform.geographic && box[2] - box[0] > 180) return false;
      if (box[0] > window[2] || box[2] < window[0] || box[1] > window[3] || box[3] < window[1]) continue;
      const count = this.choosePaints(feature);
      const isDone =
        count === 0 ||
        (count > 0 && (this.arePoints ? this.paintPoint(copy, count) : this.paintOutline(feature, copy, count)));
      if (!isDone) this.fallback(feature, copy.projector);
    }
    return copies.length > 0;
  }

  /** Sets `paints` for a feature and returns their number, or -1 if the feature needs the general path. */
  private choosePaints(feature: Feature): number {
    const { passes, rules } = this;
    let count = 0;
    for (let pass = 0; pass < passes.length; pass++) {
      for (let rule = 0, matches = matchRules(passes[pass], feature, rules); rule < matches; rule++) {
        const { solidPaints: paints } = rules[rule];
        if (!paints) return -1;
        for (let symbolizer = 0; symbolizer < paints.length; symbolizer++) {
          const paint = paints[symbolizer](feature);
          if (!paint || (paint.sprite !== undefined) !== this.arePoints) return -1;
          this.paints[count] = paint;
          this.surfaceAddresses[count++] = this.surfaces[pass].address();
        }
      }
    }
    return count;
  }

  /** The point is taken from its envelope in the index, and is not decoded. */
  private paintPoint({ transform }: WorldCopy, count: number): boolean {
    const box = this.envelope;
    if (box[0] !== box[2] || box[1] !== box[3]) return false;
    const { wasm } = this.surfaces[0];
    const x = transform.toX(box[0]);
    const y = transform.toY(box[1]);
    for (let index = 0; index < count; index++) {
      const { sprite, dx, dy } = this.paints[index];
      if (!sprite) continue;
      const { pixels, width, height } = sprite;
      const left = (Math.floor(x + dx + 0.5) + sprite.left) | 0;
      const top = (Math.floor(y + dy + 0.5) + sprite.top) | 0;
      wasm.kernels.blit(
        this.surfaceAddresses[index],
        wasm.copyPixelsIn(pixels),
        width * 4,
        width,
        height,
        left,
        top,
        255,
      );
    }
    return true;
  }

  private paintOutline(feature: FlatGeobufFeature, copy: WorldCopy, count: number): boolean {
    const { bytes } = feature.block;
    if (bytes.length > LARGE_FEATURE_BYTES) return false;
    const { wasm } = this.surfaces[0];
    const { kernels } = wasm;
    if (copy !== this.configuredFor) copy.transform.configureKernels(kernels, copy.window);
    this.configuredFor = copy;
    const block = wasm.copyBytesIn(bytes, LARGE_FEATURE_BYTES + MAX_PATH_VERTICES * VERTEX_BYTES);
    if (
      !kernels.decodeRecord(
        block + feature.start,
        feature.layout.typeCode,
        block + LARGE_FEATURE_BYTES,
        MAX_PATH_VERTICES,
      )
    )
      return false;
    for (let index = 0; index < count; index++) {
      const { fill, stroke, width, butt } = this.paints[index];
      kernels.paintRecord(this.surfaceAddresses[index], fill, stroke, width, butt);
    }
    return true;
  }
}
