// Reads a database's user and password from AWS Secrets Manager. It is imported on demand, since the AWS SDK loads
// slowly.
import { GetSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { InputError } from "../../base/errors.ts";

/** A secret in AWS Secrets Manager that holds a database's user and password. */
export interface Secret {
  /** The environment variable that names the secret. Errors show this name, since clients must not see the ARN. */
  readonly variable: string;
  readonly arn: string;
  readonly region: string;
}

export interface Login {
  readonly username: string;
  readonly password: string;
}

/** The time limits for one attempt and for both. A tile request is waiting, and still has to connect and draw. */
const ATTEMPT_MS = 2000;
const TOTAL_MS = 5000;

const UNREACHABLE = "Secrets Manager did not answer. A function in a VPC needs an endpoint for it, or a NAT gateway";
const REFUSED_CREDENTIALS = "AWS refused the credentials";

/** Our explanations, by the name of the error. AWS's own messages contain the ARNs of the secret and the role. */
const CAUSES: Readonly<Record<string, string>> = {
  AccessDeniedException: "access is denied. Allow secretsmanager:GetSecretValue on it, and kms:Decrypt on its key",
  DecryptionFailure: "its KMS key cannot decrypt it. Check that the key is enabled, and allow kms:Decrypt on it",
  ResourceNotFoundException: "there is no such secret, or it has no current value",
  InvalidRequestException: "it is not in a state to be read, as when it is marked for deletion",
  ThrottlingException: "Secrets Manager is throttling requests",
  CredentialsProviderError: "no AWS credentials were found",
  ExpiredTokenException: REFUSED_CREDENTIALS,
  InvalidSignatureException: REFUSED_CREDENTIALS,
  UnrecognizedClientException: REFUSED_CREDENTIALS,
};

/** Reads the secret's current value. The client is not kept, since the next read comes only after a rotation. */
export async function fetchLogin({ variable, arn, region }: Secret): Promise<Login> {
  const client = new SecretsManagerClient({
    region,
    maxAttempts: 2,
    requestHandler: { connectionTimeout: ATTEMPT_MS, socketTimeout: ATTEMPT_MS },
  });
  const { SecretString } = await client
    .send(new GetSecretValueCommand({ SecretId: arn }), { abortSignal: AbortSignal.timeout(TOTAL_MS) })
    .catch((error: unknown) =>
      Promise.reject(new InputError(`cannot read the secret of ${variable}: ${causeOf(error)}`)),
    )
    .finally(() => client.destroy());
  const { username, password } = parseObject(SecretString);
  if (typeof username === "string" && username && typeof password === "string") return { username, password };
  throw new InputError(`the secret of ${variable} must be JSON with the strings "username" and "password"`);
}

function causeOf(error: unknown): string {
  const { name = "", $metadata } = Object(error) as { name?: string; $metadata?: { httpStatusCode?: number } };
  const status = $metadata?.httpStatusCode;
  return CAUSES[name] ?? (status ? `Secrets Manager answered with status ${status} (${name})` : UNREACHABLE);
}

/** The parser's error is dropped, since it quotes the text. */
function parseObject(text: string | undefined): Readonly<Record<string, unknown>> {
  try {
    return Object(JSON.parse(text ?? ""));
  } catch {
    return {};
  }
}
