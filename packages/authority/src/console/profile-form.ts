import { parseJsonObject } from '@trustlatch/core/internal'
import { html } from 'hono/html'
import type { AgentView } from '../http/views.js'
import { checkbox, field, words } from './layout.js'
import type { Html, Visit } from './page.js'

export function profileFields(agent?: AgentView): Html {
  return html`${field('Name', 'name', { value: agent?.name, hint: 'billing-bot', required: true })}
    ${field('Scopes', 'scopes', { value: agent?.scopes.join(' '), hint: 'invoices:read payments:write' })}
    ${field('Capabilities', 'capabilities', { value: agent?.capabilities.join(' '), hint: 'invoicing refunds' })}
    ${field('Daily cap in USD', 'dailyCap', { value: agent?.ownerCap ?? '', hint: "Empty for the level's own cap" })}
    ${checkbox('List it in the public directory', 'listed', agent?.listed)}`
}

export function readProfile({ name, scopes, capabilities, dailyCap, listed }: Visit['form']): object {
  return {
    name,
    scopes: words(scopes),
    capabilities: words(capabilities),
    dailyCap: dailyCap ?? null,
    listed: listed !== undefined,
  }
}

export const keyField = (label: string): Html =>
  html`<label><span>${label}</span><textarea name="publicJwk" rows="3" placeholder='{ "kty": "EC", … }'></textarea></label>`

export const readKey = (form: Visit['form']): object => ({ publicJwk: parseJsonObject(form.publicJwk) })
