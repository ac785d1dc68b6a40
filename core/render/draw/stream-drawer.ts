// Takes each feature of a stream through a layer's rules. A feature is painted by the fast path where that applies.
// Otherwise it takes the general path, which is here: its geometry is decoded and transformed to pixels, and each
// symbolizer's renderer paints it. Its labels are only requested, and are drawn after all layers.
import { InputError } from "../../base/errors.ts";
import { emptyEnvelope, envelopesIntersect, growEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { Geometry, Points } from "../../geometry/geometry.ts";
import { Shapes } from "../../geometry/path.ts";
import type { Feature } from "../../sources/source.ts";
import type { Composite } from "../../style/model.ts";
import { matchingRules, matchRules } from "../compile/match-rules.ts";
import type { CompiledRule, CompiledSymbolizer, Pass } from "../compile/model.ts";
import type { LayerPlan } from "../compile/plan.ts";
import type { LabelCollector } from "../labels/collector.ts";
import type { FeatureStream } from "../query/feature-streams.ts";
import { withOpacity } from "../surface/opacity.ts";
import type { Surface } from "../surface/surface.ts";
import type { DrawContext } from "../symbols/context.ts";
import type { SymbolizerRenderer } from "../symbols/renderer.ts";
import type { Projector } from "../transform/projection.ts";
import type { View } from "../view.ts";
import type { SortedFeature } from "./compositor.ts";
import { FastPath } from "./fast-path.ts";

/** A sorted pass holds its features until all are read. */
const MAX_SORTED_FEATURES = 1_000_000;

// All drawers can share these, because a feature is finished before the next await.
const clipped = new Shapes();
const whole = new Shapes();
const derived = new Shapes();
const singlePoint: Points = { type: "Point", xy: new Float64Array(2) };

/** A pass is painted on a surface as its features are read, or is collected in a list to be sorted. */
export type PassTarget = Surface | SortedFeature[];

export class StreamDrawer {
  private readonly plan: LayerPlan;
  private readonly stream: FeatureStream;
  private readonly labels: LabelCollector | undefined;
  /** The passes that this stream paints, and the target of each. */
  private readonly painted: readonly Pass[];
  private readonly targets: readonly PassTarget[];
  private readonly labelled: readonly Pass[];
  private readonly drawContext: { -readonly [Key in keyof DrawContext]: DrawContext[Key] };
  private readonly arePoints: boolean;
  private readonly fastPath: FastPath | undefined;
  /** Reused for each feature: the rules that it matches are written over the start. */
  private readonly rules: CompiledRule[] = [];
  private readonly envelope: Envelope = emptyEnvelope();
  private readonly bounds: Envelope = emptyEnvelope();

  /** The current feature, and whether `clipped` and `whole` hold its geometry yet. */
  private feature!: Feature;
  private hasClipped: boolean = false;
  private hasWhole: boolean = false;

  /** `targets` has an entry for each pass of the plan. */
  constructor(
    plan: LayerPlan,
    stream: FeatureStream,
    view: View,
    surface: Surface,
    targets: readonly PassTarget[],
    labels: LabelCollector | undefined,
  ) {
    this.plan = plan;
    this.stream = stream;
    this.labels = labels;
    this.arePoints = plan.layer.source.schema.geometryType === "Point";
    this.painted = plan.passes.filter(
      ({ rules }) =>
        stream.paintWindow && rules.some(({ symbolizers }) => symbolizers.some(({ renderer }) => renderer)),
    );
    this.targets = this.painted.map((pass) => targets[plan.passes.indexOf(pass)]);
    this.labelled = plan.passes.filter(({ rules }) => stream.labelWindow && rules.some((rule) => rule.affectsLabels));
    this.drawContext = { view, surface, projector: stream.projection.projectors[0] };
    this.fastPath = FastPath.of(this.painted, this.targets, stream, this.arePoints, (feature, projector) => {
      feature.envelope(this.envelope);
      this.paintWorldCopy(feature, projector);
    });
  }

  /** Loads the graphics that these features name in their attributes, since `draw` cannot await. */
  async prepare(features: readonly Feature[]): Promise<void> {
    const waiting = new Map<CompiledSymbolizer, Feature[]>();
    for (const symbolizer of this.plan.symbolizers) {
      if (
        (this.stream.paintWindow && symbolizer.renderer?.prepare) ||
        (this.stream.labelWindow && symbolizer.labeller?.prepare)
      )
        waiting.set(symbolizer, []);
    }
    const passes = this.plan.passes.filter(({ rules }) =>
      rules.some(({ symbolizers }) => symbolizers.some((symbolizer) => waiting.has(symbolizer))),
    );
    for (const pass of passes) {
      for (const feature of features) {
        if (this.plan.test && !this.plan.test(feature)) continue;
        for (const { symbolizers } of matchingRules(pass, feature))
          symbolizers.forEach((symbolizer) => waiting.get(symbolizer)?.push(feature));
      }
    }
    await Promise.all(
      [...waiting].map(([{ renderer, labeller }, matched]) => (renderer ?? labeller)?.prepare?.(matched)),
    );
  }

  draw(features: readonly Feature[], from: number, to: number): void {
    const { fastPath } = this;
    const { test } = this.plan;
    const paints = this.painted.length > 0;
    const hasLabels = this.labelled.length > 0;
    for (let index = from; index < to; index++) {
      const feature = features[index];
      if (test && !test(feature)) continue;
      if (paints && !fastPath?.paint(feature)) this.paint(feature);
      if (hasLabels && this.affectsLabels(feature)) this.requestLabels(feature);
    }
  }

  private paint(feature: Feature): void {
    for (const projector of this.projectorsFor(feature)) {
      if (this.meetsWindow(projector, this.stream.paintWindow)) this.paintWorldCopy(feature, projector);
    }
  }

  private paintWorldCopy(feature: Feature, projector: Projector): void {
    this.setFeature(feature, projector);
    for (let index = 0; index < this.painted.length; index++) {
      const target = this.targets[index];
      if (Array.isArray(target)) this.addToSorted(this.painted[index], target);
      else this.paintPass(this.painted[index], target);
    }
  }

  /** Checked before the envelope is read, because most features in the wide label window often have no label. */
  private affectsLabels(feature: Feature): boolean {
    const { labelled, rules } = this;
    for (let pass = 0; pass < labelled.length; pass++) {
      const count = matchRules(labelled[pass], feature, rules);
      for (let index = 0; index < count; index++) if (rules[index].affectsLabels) return true;
    }
    return false;
  }

  private requestLabels(feature: Feature): void {
    for (const projector of this.projectorsFor(feature)) {
      if (!this.meetsWindow(projector, this.stream.labelWindow)) continue;
      this.setFeature(feature, projector);
      for (const pass of this.labelled) {
        const count = matchRules(pass, feature, this.rules);
        for (let index = 0; index < count; index++) this.requestRuleLabels(this.rules[index]);
      }
    }
  }

  /** Reads a feature's envelope, and returns a projector for each copy of the world in which it may show. */
  private projectorsFor(feature: Feature): readonly Projector[] {
    const { projectors, narrowProjectors = projectors, wrapWidth = Infinity } = this.stream.projection;
    const envelope = feature.envelope(this.envelope);
    return envelope[2] - envelope[0] > wrapWidth ? projectors : narrowProjectors;
  }

  /** Whether the current envelope meets a window. This also sets `bounds` to that envelope in pixels. */
  private meetsWindow(projector: Projector, window: Envelope | undefined): boolean {
    const { geometryBuffer } = this.stream;
    projector.pixelBounds(
      geometryBuffer === 0 ? this.envelope : growEnvelope(this.envelope, geometryBuffer),
      this.bounds,
    );
    return window !== undefined && envelopesIntersect(this.bounds, window);
  }

  private setFeature(feature: Feature, projector: Projector): void {
    this.feature = feature;
    this.drawContext.projector = projector;
    this.hasClipped = this.hasWhole = false;
  }

  private paintPass(pass: Pass, surface: Surface): void {
    this.drawContext.surface = surface;
    const count = matchRules(pass, this.feature, this.rules);
    for (let index = 0; index < count; index++) this.paintRule(this.rules[index]);
  }

  private addToSorted(pass: Pass, list: SortedFeature[]): void {
    const { feature } = this;
    const { projector } = this.drawContext;
    if (matchRules(pass, feature, this.rules) === 0) return;
    const paint = (surface: Surface): void => {
      feature.envelope(this.envelope);
      this.setFeature(feature, projector);
      this.paintPass(pass, surface);
    };
    if (list.push({ keys: pass.order?.keysOf(feature) ?? [], paint }) > MAX_SORTED_FEATURES) {
      const reason = `sortBy would sort over ${MAX_SORTED_FEATURES} features for one image: limit its rules by scale`;
      throw new InputError(reason, { file: this.plan.layer.style.file, fault: "limit" });
    }
  }

  private paintRule({ symbolizers }: CompiledRule): void {
    for (let index = 0; index < symbolizers.length; index++) {
      const symbolizer = symbolizers[index];
      if (!symbolizer.renderer) continue;
      const shapes = this.shapesFor(symbolizer, symbolizer.renderer.needsWholeGeometry);
      if (shapes.isEmpty()) continue;
      if (symbolizer.composite) this.paintBlended(symbolizer.renderer, symbolizer.composite, shapes);
      else symbolizer.renderer.paint(this.feature, shapes, this.drawContext);
    }
  }

  private paintBlended(renderer: SymbolizerRenderer, { mode, opacity }: Composite, shapes: Shapes): void {
    const { surface } = this.drawContext;
    surface.mode = mode;
    renderer.paint(this.feature, shapes, {
      ...this.drawContext,
      surface: opacity < 1 ? withOpacity(surface, opacity) : surface,
    });
    surface.mode = "source-over";
  }

  private requestRuleLabels({ symbolizers }: CompiledRule): void {
    const { feature, labels } = this;
    for (const symbolizer of symbolizers) {
      if (symbolizer.labeller) {
        const geometry = (): Geometry | null =>
          symbolizer.geometry ? symbolizer.geometry(feature) : feature.geometry();
        labels?.request(
          symbolizer.labeller,
          feature,
          geometry,
          this.bounds,
          this.drawContext.projector,
          this.plan.layer.opacity,
        );
      } else if (symbolizer.isLabelObstacle && symbolizer.renderer) {
        const { buffer } = symbolizer.renderer;
        labels?.addObstacle(
          this.shapesFor(symbolizer, true),
          typeof buffer === "number" ? buffer : buffer(feature),
          symbolizer.renderer.placedGraphic?.(feature),
        );
      }
    }
  }

  /** Projects the feature at most once clipped and once whole, however many symbolizers draw it. */
  private shapesFor(symbolizer: CompiledSymbolizer, needsWhole: boolean): Shapes {
    if (symbolizer.geometry) return this.project(symbolizer.geometry(this.feature), derived, needsWhole);
    if (needsWhole) {
      if (!this.hasWhole) this.project(this.ownGeometry(), whole, true);
      this.hasWhole = true;
      return whole;
    }
    if (!this.hasClipped) this.project(this.ownGeometry(), clipped, false);
    this.hasClipped = true;
    return clipped;
  }

  /** A point is taken from its envelope in the index, because decoding it would take longer than drawing it. */
  private ownGeometry(): Geometry | null {
    if (!this.arePoints) return this.feature.geometry();
    const { envelope } = this;
    singlePoint.xy[0] = envelope[0];
    singlePoint.xy[1] = envelope[1];
    return envelope[0] === envelope[2] && envelope[1] === envelope[3] ? singlePoint : this.feature.geometry();
  }

  private project(geometry: Geometry | null, shapes: Shapes, needsWhole: boolean): Shapes {
    shapes.clear();
    if (geometry)
      this.drawContext.projector.project(geometry, shapes, needsWhole ? undefined : this.stream.paintWindow);
    return shapes;
  }
}
