// The names, tags and Pulumi options that all resources of one `Tilepress` instance share.

import type { TilepressArgs } from "./arguments.ts";

/** The names that keep one instance's resources apart from another's. */
export interface Naming {
  /** The start of each resource's name. */
  readonly prefix: string;
  /** The instance's name in metrics and alarms. */
  readonly service: string;
}

export interface Scope extends Naming {
  readonly args: TilepressArgs;
  readonly options: { readonly parent?: $util.Resource };
  readonly tags: Record<string, $util.Input<string>>;
}

/** A stage that is deployed from a checkout has one instance, whose resources have no prefix and no parent. */
export function checkoutNaming(): Naming {
  return { prefix: "", service: `${$app.name}-${$app.stage}` };
}

export function createScope(name: string, args: TilepressArgs, component: $util.Resource): Scope {
  const naming = args.fromCheckout ? checkoutNaming() : { prefix: name, service: `${$app.name}-${$app.stage}-${name}` };
  const options = args.fromCheckout ? {} : { parent: component };
  return { ...naming, args, options, tags: tagsOf(naming, args) };
}

export function tagsOf({ service }: Naming, { tags }: TilepressArgs): Scope["tags"] {
  return { ...tags, "tilepress:service": service };
}
