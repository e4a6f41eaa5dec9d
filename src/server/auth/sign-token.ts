import { SignJWT } from 'jose';

export interface TokenOptions {
  readonly secret: string;
  readonly claims: Readonly<Record<string, unknown>>;
  /** A duration, such as `1h` or `7d`. */
  readonly expiresIn: string;
}

/** Signs an HS256 token, for use in development. */
export function signToken({ secret, claims, expiresIn }: TokenOptions): Promise<string> {
  return new SignJWT({ ...claims })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuedAt()
    .setExpirationTime(expiresIn)
    .sign(new TextEncoder().encode(secret));
}
