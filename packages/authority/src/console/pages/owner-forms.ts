import { codeBlock, html, plural } from '@trustlatch/ui/internal'
import { notFound } from '../../lib/problem.js'
import { DEFAULT_MAX_AGENTS } from '../../model/owners.js'
import { createApiKey, deleteApiKey, listApiKeys } from '../../routes/api-keys.js'
import * as owners from '../../routes/owners.js'
import type { OwnerView } from '../../schemas/views.js'
import { defineForm } from '../kit/form.js'
import { checkInput, countInput, type FormInput, listInput, reasonInput, textInput } from '../kit/inputs.js'
import { run, type SignedInVisit } from '../kit/page.js'
import { paragraphs } from '../kit/parts.js'
import type { Receipt } from '../kit/submissions.js'

const pathOf = ({ id }: { id: string }): string => `/console/owners/${id}`

const aboutOwner = (action: string) => ({
  path: `/console/owners/{id}/${action}`,
  section: 'Owners',
  load: (visit: SignedInVisit) => run(visit, owners.getOwner),
  back: pathOf,
})

export const vouchInput = (): FormInput =>
  checkInput(
    'vouched',
    'I vouch for this owner',
    false,
    'Its agents reach L2, and their tokens carry its name.',
  )

export const maxAgentsInput = (initial = DEFAULT_MAX_AGENTS): FormInput =>
  countInput(
    'maxAgents',
    'Most agents',
    initial,
    1_000_000,
    'Each new agent has a daily cap of its own, even if it replaces a revoked one. With 0, the owner can enrol none, and its agents go on working.',
  )

/** Shows a new API key on its owner's page. */
export function apiKeyReceipt(owner: { id: string }, apiKey: string, message: string): Receipt {
  const label = "The owner's API key. Copy it now: it is shown for ten minutes, and only in this session."
  return { to: pathOf(owner), message, toCopy: [{ label, text: apiKey }] }
}

const termsInputs = (owner?: OwnerView): FormInput[] => [
  textInput('name', 'Name', { initial: owner?.name, required: true }),
  textInput('contact', 'Contact', {
    initial: owner?.contact ?? '',
    empty: null,
    hint: 'Optional, and not public.',
  }),
  listInput(
    'scopes',
    'Scopes that it may grant',
    owner?.scopes,
    'Separated by spaces, such as: invoices:* payments:write',
  ),
  maxAgentsInput(owner?.maxAgents),
]

const add = defineForm<undefined>({
  path: '/console/add-owner',
  label: 'Add owner',
  section: 'Owners',
  adminOnly: true,
  load: async () => undefined,
  title: () => 'Add an owner',
  back: () => '/console/owners',
  inputs: () => [...termsInputs(), vouchInput()],
  async submit(visit, body) {
    const owner = await run(visit, owners.createOwner, { body })
    return apiKeyReceipt(owner, owner.apiKey, 'The owner is added.')
  },
})

const edit = defineForm<OwnerView>({
  ...aboutOwner('change'),
  label: 'Edit',
  button: 'Save',
  adminOnly: true,
  edits: true,
  title: ({ name }) => `Edit ${name}`,
  confirmation: () =>
    paragraphs(
      "Removing a scope ends its agents' live tokens, and withholds the scope until you allow it again.",
    ),
  inputs: termsInputs,
  submit: (visit, body) => run(visit, owners.changeOwner, { body }).then(() => 'Saved.'),
})

interface Switch {
  label: string
  /** The member of the owner, and the value that the form gives it. */
  sets: ['suspended' | 'vouched', boolean]
  question: string
  consequences: string
  /** How the owner is afterwards, as in "The owner is suspended." */
  result: string
  danger?: true
}

/** A confirmation that turns one of the admin's switches on or off. */
function switchForm(
  action: string,
  { label, sets: [member, value], question, consequences, result, danger }: Switch,
) {
  return defineForm<OwnerView>({
    ...aboutOwner(action),
    label,
    danger,
    adminOnly: true,
    title: ({ name }) => `${question} ${name}?`,
    unavailable: (owner) => owner[member] === value && `The owner is ${result} already.`,
    // The forms that suspend or stop vouching show no count of agents. A form is refused if its confirmation has
    // changed, so the owner could otherwise block the admin by enrolling another agent each time.
    confirmation: ({ liveAgents }) =>
      paragraphs(danger ? consequences : `It has ${plural(liveAgents, 'agent')}. ${consequences}`),
    inputs: () => [reasonInput()],
    submit: (visit, body) =>
      run(visit, owners.changeOwner, { body: { ...body, [member]: value } }).then(
        () => `The owner is ${result}.`,
      ),
  })
}

const suspend = switchForm('suspend', {
  label: 'Suspend',
  sets: ['suspended', true],
  question: 'Suspend',
  consequences:
    'The live tokens of all its agents end, and they get no new ones. Its API keys stop working until you resume it.',
  result: 'suspended',
  danger: true,
})

const resume = switchForm('resume', {
  label: 'Resume',
  sets: ['suspended', false],
  question: 'Resume',
  consequences: 'Those that are not suspended themselves can get tokens again, and its API keys work again.',
  result: 'active',
})

const vouch = switchForm('vouch', {
  label: 'Vouch',
  sets: ['vouched', true],
  question: 'Vouch for',
  consequences: "They reach L2, and their tokens tell APIs the owner's name on your word.",
  result: 'vouched for',
})

const unvouch = switchForm('unvouch', {
  label: 'Stop vouching',
  sets: ['vouched', false],
  question: 'Stop vouching for',
  consequences: 'The live tokens of all its agents end. Without a proved domain, their proofs reach only L1.',
  result: 'not vouched for',
  danger: true,
})

const proveDomain = defineForm<OwnerView>({
  ...aboutOwner('domain'),
  label: 'Prove a domain',
  button: 'Check the record',
  title: ({ name }) => `Prove a domain of ${name}`,
  confirmation: ({ domain, domainRecord }) => [
    paragraphs(
      html`Publish this TXT record at <code>_trustlatch.&lt;domain&gt;</code>. It lifts the agents to L2.`,
    ),
    codeBlock(domainRecord),
    paragraphs(domain && `The new domain replaces ${domain}, which ends the live tokens.`),
  ],
  inputs: () => [textInput('domain', 'Domain', { required: true, hint: 'Such as example.com' })],
  submit: (visit, body) =>
    run(visit, owners.proveDomain, { body }).then(({ domain }) => `${domain} is proved.`),
})

const removeDomain = defineForm<OwnerView>({
  ...aboutOwner('remove-domain'),
  label: 'Remove the proof',
  danger: true,
  title: ({ name }) => `Remove the domain of ${name}?`,
  unavailable: ({ domain }) => !domain && 'The owner has no proved domain.',
  confirmation: ({ domain, vouched }) =>
    paragraphs(`The tokens that name ${domain} end.`, !vouched && "Its agents' proofs then reach only L1."),
  submit: (visit) => run(visit, owners.removeDomain).then(() => 'The proof is removed.'),
})

const addKey = defineForm<OwnerView>({
  ...aboutOwner('keys'),
  label: 'Make another key',
  title: ({ name }) => `Make an API key for ${name}?`,
  confirmation: () => paragraphs('Whoever has it can enrol, change and revoke all the agents of this owner.'),
  submit: async (visit, _, owner) =>
    apiKeyReceipt(owner, (await run(visit, createApiKey)).apiKey, 'The key is made.'),
})

const deleteKey = defineForm<{ id: string; keyId: string; isOnlyKey: boolean }>({
  ...aboutOwner('keys/{keyId}/delete'),
  label: 'Delete',
  button: 'Delete the key',
  danger: true,
  async load(visit) {
    const { id = '', keyId = '' } = visit.c.req.param()
    const { items } = await run(visit, listApiKeys)
    if (!items.some((key) => key.id === keyId)) throw notFound('key')
    return { id, keyId, isOnlyKey: items.length === 1 }
  },
  title: () => 'Delete this API key?',
  confirmation: ({ keyId, isOnlyKey }, { actor }) =>
    paragraphs(
      html`<code>${keyId}</code> stops working at once, and its console sessions end. The agents, codes and keys that it made stay.`,
      isOnlyKey && html`<strong>It is the owner's only key.</strong> Only the admin can then make another.`,
      keyId === actor.keyId && 'You signed in with it, so you will be signed out.',
    ),
  submit: (visit) => run(visit, deleteApiKey).then(() => 'The key is deleted.'),
})

export const OWNER_FORMS = {
  add,
  edit,
  suspend,
  resume,
  vouch,
  unvouch,
  proveDomain,
  removeDomain,
  addKey,
  deleteKey,
}
