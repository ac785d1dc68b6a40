import { InputError } from "../../base/errors.ts";
import { emptyEnvelope, envelopesMeet, growEnvelope, type Envelope } from "../../geometry/envelope.ts";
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
import type { Deferred } from "./compositor.ts";
import { FastPath } from "./fast-path.ts";

/** A sorted pass holds its features until all are read. */
const MAX_SORTED_FEATURES = 1_000_000;

// Shared by all drawers: a feature is finished before the next await.
const clipped = new Shapes();
const whole = new Shapes();
const derived = new Shapes();
const lonePoint: Points = { type: "Point", xy: new Float64Array(2) };

/** Where a pass goes: onto a painter as it is read, or into a list to be sorted. */
export type Target = Surface | Deferred[];

/** Takes the features of one reading through a layer's rules to its brushes and labellers. */
export class StreamDrawer {
  private readonly plan: LayerPlan;
  private readonly stream: FeatureStream;
  private readonly board: LabelCollector | undefined;
  /** The passes that this reading serves, and where each goes. */
  private readonly painted: readonly Pass[];
  private readonly targets: readonly Target[];
  private readonly labelled: readonly Pass[];
  private readonly drawContext: { -readonly [Key in keyof DrawContext]: DrawContext[Key] };
  private readonly arePoints: boolean;
  private readonly fastPath: FastPath | undefined;
  /** Those that the feature in hand matches come first. */
  private readonly rules: CompiledRule[] = [];
  private readonly envelope: Envelope = emptyEnvelope();
  private readonly bounds: Envelope = emptyEnvelope();

  /** The feature in hand, and which of the shared shapes hold it. */
  private feature!: Feature;
  private hasClipped: boolean = false;
  private hasWhole: boolean = false;

  /** `targets` has one for each pass of the plan. */
  constructor(
    plan: LayerPlan,
    stream: FeatureStream,
    view: View,
    surface: Surface,
    targets: readonly Target[],
    board: LabelCollector | undefined,
  ) {
    this.plan = plan;
    this.stream = stream;
    this.board = board;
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
      this.paintCopy(feature, projector);
    });
  }

  /** Lets the steps that load things by attribute do so for the features that they will get. */
  async prepare(features: readonly Feature[]): Promise<void> {
    const waiting = new Map<CompiledSymbolizer, Feature[]>();
    for (const step of this.plan.symbolizers) {
      if ((this.stream.paintWindow && step.renderer?.prepare) || (this.stream.labelWindow && step.labeller?.prepare))
        waiting.set(step, []);
    }
    const passes = this.plan.passes.filter(({ rules }) =>
      rules.some(({ symbolizers }) => symbolizers.some((step) => waiting.has(step))),
    );
    for (const pass of passes) {
      for (const feature of features) {
        if (this.plan.test && !this.plan.test(feature)) continue;
        for (const { symbolizers } of matchingRules(pass, feature))
          symbolizers.forEach((step) => waiting.get(step)?.push(feature));
      }
    }
    await Promise.all([...waiting].map(([{ renderer, labeller }, its]) => (renderer ?? labeller)?.prepare?.(its)));
  }

  draw(features: readonly Feature[], from: number, to: number): void {
    const { fastPath } = this;
    const { test } = this.plan;
    const paints = this.painted.length > 0;
    const labels = this.labelled.length > 0;
    for (let index = from; index < to; index++) {
      const feature = features[index];
      if (test && !test(feature)) continue;
      if (paints && !fastPath?.paint(feature)) this.paint(feature);
      if (labels && this.mattersToLabels(feature)) this.label(feature);
    }
  }

  private paint(feature: Feature): void {
    for (const projector of this.copiesOf(feature)) {
      if (this.lies(projector, this.stream.paintWindow)) this.paintCopy(feature, projector);
    }
  }

  private paintCopy(feature: Feature, projector: Projector): void {
    this.take(feature, projector);
    for (let index = 0; index < this.painted.length; index++) {
      const target = this.targets[index];
      if (Array.isArray(target)) this.defer(this.painted[index], target);
      else this.paintPass(this.painted[index], target);
    }
  }

  /** Labels need a wide window, and most features in it often have none. */
  private mattersToLabels(feature: Feature): boolean {
    const { labelled, rules } = this;
    for (let pass = 0; pass < labelled.length; pass++) {
      const count = matchRules(labelled[pass], feature, rules);
      for (let index = 0; index < count; index++) if (rules[index].affectsLabels) return true;
    }
    return false;
  }

  private label(feature: Feature): void {
    for (const projector of this.copiesOf(feature)) {
      if (!this.lies(projector, this.stream.labelWindow)) continue;
      this.take(feature, projector);
      for (const pass of this.labelled) {
        const count = matchRules(pass, feature, this.rules);
        for (let index = 0; index < count; index++) this.labelRule(this.rules[index]);
      }
    }
  }

  /** Reads a feature's envelope, and gives a projector for each copy of the world in which it may show. */
  private copiesOf(feature: Feature): readonly Projector[] {
    const { projectors, narrowProjectors = projectors, wrapWidth = Infinity } = this.stream.projection;
    const envelope = feature.envelope(this.envelope);
    return envelope[2] - envelope[0] > wrapWidth ? projectors : narrowProjectors;
  }

  /** Whether that envelope meets a window. It leaves its bounds in pixels. */
  private lies(projector: Projector, window: Envelope | undefined): boolean {
    const { geometryBuffer } = this.stream;
    projector.pixelBounds(
      geometryBuffer === 0 ? this.envelope : growEnvelope(this.envelope, geometryBuffer),
      this.bounds,
    );
    return window !== undefined && envelopesMeet(this.bounds, window);
  }

  private take(feature: Feature, projector: Projector): void {
    this.feature = feature;
    this.drawContext.projector = projector;
    this.hasClipped = this.hasWhole = false;
  }

  private paintPass(pass: Pass, surface: Surface): void {
    this.drawContext.surface = surface;
    const count = matchRules(pass, this.feature, this.rules);
    for (let index = 0; index < count; index++) this.paintRule(this.rules[index]);
  }

  private defer(pass: Pass, list: Deferred[]): void {
    const { feature } = this;
    const { projector } = this.drawContext;
    if (matchRules(pass, feature, this.rules) === 0) return;
    const paint = (surface: Surface): void => {
      feature.envelope(this.envelope);
      this.take(feature, projector);
      this.paintPass(pass, surface);
    };
    if (list.push({ keys: pass.order?.keysOf(feature) ?? [], paint }) > MAX_SORTED_FEATURES) {
      const reason = `sortBy would sort over ${MAX_SORTED_FEATURES} features for one image: limit its rules by scale`;
      throw new InputError(reason, { file: this.plan.layer.style.file, fault: "limit" });
    }
  }

  private paintRule({ symbolizers }: CompiledRule): void {
    for (let index = 0; index < symbolizers.length; index++) {
      const step = symbolizers[index];
      if (!step.renderer) continue;
      const shapes = this.shapesFor(step, step.renderer.needsWholeGeometry);
      if (shapes.isEmpty()) continue;
      if (step.composite) this.paintBlended(step.renderer, step.composite, shapes);
      else step.renderer.paint(this.feature, shapes, this.drawContext);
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

  private labelRule({ symbolizers }: CompiledRule): void {
    const { feature, board } = this;
    for (const step of symbolizers) {
      if (step.labeller) {
        const geometry = (): Geometry | null => (step.geometry ? step.geometry(feature) : feature.geometry());
        board?.request(
          step.labeller,
          feature,
          geometry,
          this.bounds,
          this.drawContext.projector,
          this.plan.layer.opacity,
        );
      } else if (step.isLabelObstacle && step.renderer) {
        const { buffer } = step.renderer;
        board?.addObstacle(
          this.shapesFor(step, true),
          typeof buffer === "number" ? buffer : buffer(feature),
          step.renderer.placedGraphic?.(feature),
        );
      }
    }
  }

  /** Projects the feature at most once in each form, however many symbolizers draw it. */
  private shapesFor(step: CompiledSymbolizer, needsWhole: boolean): Shapes {
    if (step.geometry) return this.project(step.geometry(this.feature), derived, needsWhole);
    if (needsWhole) {
      if (!this.hasWhole) this.project(this.ownGeometry(), whole, true);
      this.hasWhole = true;
      return whole;
    }
    if (!this.hasClipped) this.project(this.ownGeometry(), clipped, false);
    this.hasClipped = true;
    return clipped;
  }

  /** A point is its envelope, which the index has at hand, and decoding it would take longer than stamping it. */
  private ownGeometry(): Geometry | null {
    if (!this.arePoints) return this.feature.geometry();
    const { envelope } = this;
    lonePoint.xy[0] = envelope[0];
    lonePoint.xy[1] = envelope[1];
    return envelope[0] === envelope[2] && envelope[1] === envelope[3] ? lonePoint : this.feature.geometry();
  }

  private project(geometry: Geometry | null, shapes: Shapes, needsWhole: boolean): Shapes {
    shapes.clear();
    if (geometry)
      this.drawContext.projector.project(geometry, shapes, needsWhole ? undefined : this.stream.paintWindow);
    return shapes;
  }
}
