// The `/wms` endpoint. It dispatches on REQUEST, and loads each operation on first use.
import type { Endpoint, RequestContext } from "../context.ts";
import type { HttpResponse } from "../messages.ts";
import { invalid, OgcException, quoted } from "../ogc/exception.ts";
import { Parameters } from "../ogc/parameters.ts";
import { respondWithException } from "./exceptions.ts";

type Operation = (context: RequestContext, parameters: Parameters) => Promise<HttpResponse>;

const OPERATIONS: Readonly<Record<string, () => Promise<Operation>>> = {
  GetCapabilities: async () => (await import("./capabilities.ts")).getCapabilities,
  GetMap: async () => (await import("./get-map.ts")).getMap,
  GetFeatureInfo: async () => (await import("./get-feature-info.ts")).getFeatureInfo,
  GetLegendGraphic: async () => (await import("./get-legend-graphic.ts")).getLegendGraphic,
};

export const WMS: Endpoint = {
  async handle(context) {
    const parameters = Parameters.of(context.request);
    const operation = await operationOf(parameters);
    return operation(context, parameters);
  },
  respondWithError: (failure, request) => respondWithException(failure, Parameters.of(request)),
};

function operationOf(parameters: Parameters): Promise<Operation> {
  const service = parameters.text("SERVICE") ?? "WMS";
  if (service.toUpperCase() !== "WMS") throw invalid("SERVICE", service, "WMS");
  const request = parameters.required("REQUEST");
  const names = Object.keys(OPERATIONS);
  const name = names.find((known) => known.toLowerCase() === request.toLowerCase());
  if (name) return OPERATIONS[name]();
  const reason = `REQUEST must be one of ${names.join(", ")}, not ${quoted(request)}`;
  throw new OgcException("OperationNotSupported", "REQUEST", reason);
}
