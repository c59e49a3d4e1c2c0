import { invalidField } from '../errors.js';
import { isJsonObject, type JsonObject } from '../json.js';
import type { Action } from './action.js';
import { parseForm } from './body.js';
import type { ActionCall, ActionParams } from './context.js';
import { inspectInput } from './inspect-input.js';

export interface ActionPath {
  resourceName: string;
  actionName: string;
  /** Still percent-encoded. */
  id?: string;
}

const ACTION_PATH = /^\/api\/([\w.-]+)(?::|%3[Aa])([\w.-]+)(?:\/([^/]+))?\/?$/;

/** Reads `/api/<resource>:<action>`, with or without `/<id>`. */
export function parseActionPath(path: string): ActionPath | undefined {
  const [, resourceName, actionName, id] = ACTION_PATH.exec(path) ?? [];
  return resourceName && actionName ? { resourceName, actionName, id } : undefined;
}

export function toActionCall(path: ActionPath, query: string, definition: Action): ActionCall {
  const params: ActionParams = Object.assign(parseQuery(query, path.id), { values: {} });
  return {
    resourceName: path.resourceName,
    actionName: path.actionName,
    definition,
    params,
    mergeParams(more) {
      const { values, filter } = params;
      Object.assign(params, more);
      if (isJsonObject(more.values)) params.values = { ...values, ...more.values };
      if (filter && more.filter) params.filter = { $and: [filter, more.filter] };
    },
  };
}

function parseQuery(query: string, id: string | undefined): JsonObject {
  if (!query && id === undefined) return {};
  const params = parseForm(query);
  if (id !== undefined)
    params.filterByTk = attempt('filterByTk', 'encoded', decodeURIComponent, id);
  if (params.filter === '') delete params.filter;
  if (typeof params.filter === 'string') {
    params.filter = attempt<unknown>('filter', 'JSON', JSON.parse, params.filter);
  }
  if (params.filter !== undefined && !isJsonObject(params.filter)) {
    throw invalidField('filter', 'must be a JSON object.');
  }
  inspectInput(params);
  return params;
}

function attempt<T>(field: string, form: string, parse: (text: string) => T, text: string): T {
  try {
    return parse(text);
  } catch {
    throw invalidField(field, `must be properly ${form === 'JSON' ? 'written JSON' : form}.`);
  }
}
