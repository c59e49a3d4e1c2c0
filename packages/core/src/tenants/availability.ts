import { z } from 'zod';
import { refusal } from '../errors.js';
import { defineSetting, type Tenant } from './tenant.js';

export const disabledSetting = defineSetting({
  name: 'disabled',
  schema: z.boolean().default(false),
  errorCode: 'auth/argument-error',
});

export const activeUntilSetting = defineSetting({
  name: 'activeUntil',
  schema: z
    .string()
    .refine((text) => /\d{4}/.test(text) && !Number.isNaN(Date.parse(text)), 'must be a date')
    .transform((text) => Date.parse(text))
    .optional(),
  errorCode: 'auth/argument-error',
});

/** The first moment at which the tenant admits nobody. */
export function closingTimeOf(tenant: Tenant): number {
  return tenant.get(disabledSetting) ? -Infinity : (tenant.get(activeUntilSetting) ?? Infinity) + 1;
}

/** Refuses when the tenant is disabled or past its date. */
export function assertAvailable(tenant: Tenant, now: number): void {
  if (now >= closingTimeOf(tenant)) {
    const message = 'This project is switched off. Ask its administrator.';
    throw refusal(403, 'auth/tenant-disabled', message);
  }
}
