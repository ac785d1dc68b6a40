// Reports an error to a WMS client, as the XML of its version or as an image.
import { InputError } from "../../../core/api/base.ts";
import type { Failure } from "../failure.ts";
import { respond, type HttpResponse } from "../messages.ts";
import { OgcException } from "../ogc/exception.ts";
import type { Parameters } from "../ogc/parameters.ts";
import { element, leaf, schemaAttributes, SCHEMAS, xmlDocument } from "../ogc/xml.ts";
import { versionOf, type WmsVersion } from "./version.ts";

/** Responds in XML, unless a GetMap asks for errors as images and has a valid size and format. */
export async function respondWithException(failure: Failure, parameters: Parameters): Promise<HttpResponse> {
  const kind = /(inimage|blank)$/i.exec(parameters.text("EXCEPTIONS") ?? "")?.[1].toLowerCase();
  if (kind && parameters.text("REQUEST")?.toLowerCase() === "getmap") {
    const { drawException } = await import("./exception-image.ts");
    try {
      const { type, bytes } = await drawException(kind === "blank" ? "" : failure.message, parameters);
      // Clients show an image only if its status is 200.
      return { ...respond(type, bytes, failure.headers), error: failure.error };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return respondWithReport(failure, versionOf(parameters));
}

function respondWithReport({ status, message, headers, error }: Failure, version: WmsVersion): HttpResponse {
  const { code, locator } = error instanceof OgcException ? error : { code: undefined, locator: undefined };
  if (version === "1.3.0") {
    const attributes = { version, ...schemaAttributes("http://www.opengis.net/ogc", "wms/1.3.0/exceptions_1_3_0.xsd") };
    const report = element("ServiceExceptionReport", attributes, leaf("ServiceException", message, { code, locator }));
    return { ...respond("text/xml", xmlDocument(report), headers), status, error };
  }
  const exception = leaf("ServiceException", message, { code: code === "InvalidCRS" ? "InvalidSRS" : code });
  const doctype = `ServiceExceptionReport SYSTEM "${SCHEMAS}/wms/1.1.1/exception_1_1_1.dtd"`;
  const report = xmlDocument(element("ServiceExceptionReport", { version }, exception), doctype);
  return { ...respond("application/vnd.ogc.se_xml", report, headers), status, error };
}
