// The `/wmts` endpoint: WMTS 1.0.0, in both its key-value (KVP) and its RESTful encoding.
import type { Endpoint, RequestContext } from "../context.ts";
import { HttpError, type Failure } from "../failure.ts";
import { respond, type HttpRequest, type HttpResponse } from "../messages.ts";
import { invalid, OgcException, quoted } from "../ogc/exception.ts";
import { Parameters } from "../ogc/parameters.ts";
import { element, leaf, schemaAttributes, xmlDocument } from "../ogc/xml.ts";
import { CAPABILITIES_PATH, getCapabilities, OWS, VERSION } from "./capabilities.ts";
import { getTile } from "./get-tile.ts";

const TILE_RESOURCE =
  /^1\.0\.0\/(?<layer>[^/]+)\/(?<style>[^/]*)\/(?<tileMatrixSet>[^/]+)\/(?<tileMatrix>[^/]+)\/(?<tileRow>[^/]+)\/(?<tileCol>[^/.]+)\.(?<format>\w+)$/;

export const WMTS: Endpoint = {
  handle: (context) => (context.params.resource === "" ? handleKvp(context) : handleRestful(context)),
  respondWithError: respondWithReport,
};

async function handleRestful(context: RequestContext): Promise<HttpResponse> {
  const { resource } = context.params;
  if (resource === CAPABILITIES_PATH) return getCapabilities(context);
  const parts = TILE_RESOURCE.exec(resource)?.groups;
  if (!parts) throw new HttpError(404, `there is no such resource: /wmts/${CAPABILITIES_PATH} lists them`);
  return getTile(context, new Parameters(Object.entries(parts)));
}

async function handleKvp(context: RequestContext): Promise<HttpResponse> {
  const parameters = Parameters.of(context.request);
  const service = parameters.text("SERVICE") ?? "WMTS";
  if (service.toUpperCase() !== "WMTS") throw invalid("SERVICE", service, "WMTS");
  const request = parameters.required("REQUEST");
  if (request.toLowerCase() === "getcapabilities") {
    const accepted = parameters.list("ACCEPTVERSIONS");
    if (accepted.length === 0 || accepted.includes(VERSION)) return getCapabilities(context);
    throw new OgcException("VersionNegotiationFailed", "ACCEPTVERSIONS", `the only version of WMTS is ${VERSION}`);
  }
  const version = parameters.text("VERSION") ?? VERSION;
  if (version !== VERSION) throw invalid("VERSION", version, VERSION);
  switch (request.toLowerCase()) {
    case "gettile":
      return getTile(context, parameters);
    case "getfeatureinfo":
      return (await import("./get-feature-info.ts")).getFeatureInfo(context, parameters);
    default: {
      const reason = `REQUEST must be GetCapabilities, GetTile or GetFeatureInfo, not ${quoted(request)}`;
      throw new OgcException("OperationNotSupported", request.slice(0, 100), reason, 501);
    }
  }
}

function respondWithReport({ status, message, headers, error }: Failure, { path }: HttpRequest): HttpResponse {
  const { code, locator } = error instanceof OgcException ? error : { code: "NoApplicableCode", locator: undefined };
  const report = element(
    "ExceptionReport",
    { version: VERSION, ...schemaAttributes(OWS, "ows/1.1.0/owsExceptionReport.xsd") },
    element("Exception", { exceptionCode: code, locator }, leaf("ExceptionText", message)),
  );
  // A resource that does not exist is a 404, whichever part of its path is wrong.
  const isMissingResource = status === 400 && /^\/wmts\/./.test(path);
  return {
    ...respond("application/xml", xmlDocument(report), headers),
    status: isMissingResource ? 404 : status,
    error,
  };
}
