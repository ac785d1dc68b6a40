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

/** The vertices that a record's path has room for: twice what a record that is not large can hold. */
const ROOM = LARGE_FEATURE_BYTES / 8;

/** A copy of the world, and the part of it in which features are painted, in source units. */
interface Copy {
  readonly projector: Projector;
  readonly plane: PixelTransform;
  readonly seen: Envelope;
}

/** Paints a feature by way of shapes and brushes. */
type Fallback = (feature: Feature, projector: Projector) => void;

/**
 * The short way for most of a map: FlatGeobuf features whose symbolizers come down to an `MaskPaint`. The kernels decode,
 * decimate and paint a record where it lies, to the same pixels as the brushes would. It leaves little JavaScript hot,
 * which matters since a young process spends as long compiling that as running it.
 */
export class FastPath {
  private readonly passes: readonly Pass[];
  private readonly surfaces: readonly PixelSurface[];
  private readonly copies: readonly Copy[];
  private readonly arePoints: boolean;
  private readonly fallback: Fallback;
  private aimed: Copy | undefined = undefined;
  private readonly envelope: Envelope = emptyEnvelope();
  // What the feature in hand matches, and what that paints where. Only their first entries count.
  private readonly rules: CompiledRule[] = [];
  private readonly paints: SolidPaint[] = [];
  private readonly images: number[] = [];

  /** Nothing where it would be of no use. `targets` has one for each of the passes. */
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
    if (!passes.some(({ rules }) => rules.some(({ solidPaints: paints }) => paints?.length))) return undefined;
    const copies = projectors.map((projector) => {
      return { projector, plane: projector.transform, seen: projector.transform.toSource(paintWindow) };
    });
    return new FastPath(passes, targets, copies, arePoints, fallback);
  }

  private constructor(
    passes: readonly Pass[],
    surfaces: readonly PixelSurface[],
    copies: readonly Copy[],
    arePoints: boolean,
    fallback: Fallback,
  ) {
    this.passes = passes;
    this.surfaces = surfaces;
    this.copies = copies;
    this.arePoints = arePoints;
    this.fallback = fallback;
  }

  /** False for a feature of another source, or one that may cross the dateline: it is left unpainted. */
  paint(feature: Feature): boolean {
    if (!(feature instanceof FlatGeobufFeature)) return false;
    const { copies } = this;
    const box = feature.envelope(this.envelope);
    for (let index = 0; index < copies.length; index++) {
      const copy = copies[index];
      const { seen } = copy;
      if (copy.plane.geographic && box[2] - box[0] > 180) return false;
      if (box[0] > seen[2] || box[2] < seen[0] || box[1] > seen[3] || box[3] < seen[1]) continue;
      const count = this.choosePaints(feature);
      const isDone =
        count === 0 || (count > 0 && (this.arePoints ? this.stamp(copy, count) : this.trace(feature, copy, count)));
      if (!isDone) this.fallback(feature, copy.projector);
    }
    return copies.length > 0;
  }

  /** Gives their number, or -1 if the feature needs a brush. */
  private choosePaints(feature: Feature): number {
    const { passes, rules } = this;
    let count = 0;
    for (let pass = 0; pass < passes.length; pass++) {
      for (let rule = 0, matches = matchRules(passes[pass], feature, rules); rule < matches; rule++) {
        const { solidPaints: paints } = rules[rule];
        if (!paints) return -1;
        for (let step = 0; step < paints.length; step++) {
          const paint = paints[step](feature);
          if (!paint || (paint.sprite !== undefined) !== this.arePoints) return -1;
          this.paints[count] = paint;
          this.images[count++] = this.surfaces[pass].address();
        }
      }
    }
    return count;
  }

  /** A point is its envelope, which the index has at hand. */
  private stamp({ plane }: Copy, count: number): boolean {
    const box = this.envelope;
    if (box[0] !== box[2] || box[1] !== box[3]) return false;
    const { wasm } = this.surfaces[0];
    const x = plane.toX(box[0]);
    const y = plane.toY(box[1]);
    for (let index = 0; index < count; index++) {
      const { sprite, dx, dy } = this.paints[index];
      if (!sprite) continue;
      const { pixels, width, height } = sprite;
      const left = (Math.floor(x + dx + 0.5) + sprite.left) | 0;
      const top = (Math.floor(y + dy + 0.5) + sprite.top) | 0;
      wasm.kernels.blit(this.images[index], wasm.copyPixelsIn(pixels), width * 4, width, height, left, top, 255);
    }
    return true;
  }

  private trace(feature: FlatGeobufFeature, copy: Copy, count: number): boolean {
    const { bytes } = feature.block;
    if (bytes.length > LARGE_FEATURE_BYTES) return false;
    const { wasm } = this.surfaces[0];
    const { kernels } = wasm;
    if (copy !== this.aimed) copy.plane.configureKernels(kernels, copy.seen);
    this.aimed = copy;
    const block = wasm.copyBytesIn(bytes, LARGE_FEATURE_BYTES + ROOM * VERTEX_BYTES);
    if (!kernels.decodeRecord(block + feature.start, feature.layout.typeCode, block + LARGE_FEATURE_BYTES, ROOM))
      return false;
    for (let index = 0; index < count; index++) {
      const { fill, stroke, width, butt } = this.paints[index];
      kernels.paintRecord(this.images[index], fill, stroke, width, butt);
    }
    return true;
  }
}
