// The utilities that the sibling packages share. This is no public API, and any release may change it. Nothing here
// knows about a request on its way through its guards: for that, they use `trustlatch/extend` as anyone else would.

export { callerName } from './caller-name.js'
export { judgeSigned, withClaimed } from './claimed.js'
export type { Link, Nonce } from './extension.js'
export { createFormatContext } from './format-context.js'
export { bodyCutShort, bodyTooLarge, DEFAULT_MAX_BODY_BYTES } from './http/body.js'
export { credentialHeader, MAX_HEADER_LENGTH, TOKEN_HEADER } from './http/credential-header.js'
export { endpointPath } from './http/endpoints.js'
export { readJsonBody } from './http/json-body.js'
export { redirectReaders } from './http/reread.js'
export { ALGORITHMS, type Algorithm, toAlgorithm } from './keys/algorithms.js'
export { type ConfiguredKeys, parseKeyText, pemBlocks, readConfiguredKeys } from './keys/configured-keys.js'
export { discoverUrl, mayPointAt, wellKnownUrl } from './keys/discovery.js'
export { openIssuerKeys } from './keys/issuer-keys.js'
export { findSigner, type KeyNetwork, type KeySource, remoteKeys, staticKeys } from './keys/key-source.js'
export { generateKey, PrivateKey, type SigningAlgorithm } from './keys/private-key.js'
export { PublicKey, publicMembers } from './keys/public-key.js'
export { fetchedKeyEntries, keyEntries, MAX_KEYS, respellKey } from './keys/published-keys.js'
export { andThen, isThenable, withTimeout } from './lib/async.js'
export { type CredentialCache, createCredentialCache, detach } from './lib/credential-cache.js'
export { Download } from './lib/download.js'
export {
  concatBytes,
  fromBase64,
  fromBase64url,
  NO_BYTES,
  parseJsonObject,
  randomId,
  toBase64,
  toBase64url,
  utf8,
} from './lib/encoding.js'
export {
  canonicalJson,
  type ExactJson,
  JsonNumber,
  parseExactJson,
  toPlainJson,
  writeExactJson,
} from './lib/exact-json.js'
export { hash, sha256, webHash } from './lib/hash.js'
export { serverlessHost } from './lib/host.js'
export { createLog, describeError, type Log } from './lib/log.js'
export { nextNonce } from './lib/nonce.js'
export { fetchDocument, RemoteDocument } from './lib/remote-document.js'
export { asSetup, assertOption, checkKeys, checkTypes, pickOptions, SetupError } from './lib/setup.js'
export { readCapped } from './lib/streams.js'
export {
  assertSecureUrl,
  foldPath,
  isLiteralPath,
  isLoopback,
  isPrivateName,
  isSecureUrl,
  parseUrl,
  pathOf,
  trimSlash,
} from './lib/url.js'
export { deepFreeze, isCount, isFiniteNumber, isObject, isStringList, toList } from './lib/values.js'
export { weigh } from './lib/weigh.js'
export { pairAccount } from './limits/accounts.js'
export { agentFrozen, isFrozen, locateFreezes } from './limits/freezes.js'
export { formatMicros, MAX_MICROS, type Money, readAmount, toCurrency, toMicros } from './limits/money.js'
export { type AddressRange, inNetwork, parseAddress, parseNetwork } from './limits/networks.js'
export { type ParsedLimits, parseLimits } from './limits/parse.js'
export { DAY_MS, dayAt, endOfDay, GRACE_MS } from './limits/periods.js'
export {
  type Counter,
  confirm as confirmReservation,
  findOverflow,
  giveBack as giveBackReservation,
  planReservation,
  reserve as makeReservation,
} from './limits/reservation.js'
export { findLegacyFreezes, listRecordedFreezes } from './operator/freeze-list.js'
export { findFreezes } from './operator/freezes.js'
export { ledgerOf, type OperatorLedger } from './operator/ledgers.js'
export { createOriginPicker, type Origin, toOrigin } from './origin.js'
export { policyDefinition } from './policy.js'
export { readPolicyRule } from './policy-rule.js'
export { invalidCredential, REFUSAL_CODES } from './refusal.js'
export { RULE_FIELDS } from './rule.js'
export { type Component, invalidSignature, type Message, queryOf, signatureBase } from './signature/base.js'
export { readDerSignature } from './signature/der.js'
export { checkDigest } from './signature/digest.js'
export { checkSignatureBytes, withSignedQuery } from './signature/match.js'
export {
  findAgentSignature,
  type MessageSignature,
  parseCanonical,
  parseFolded,
  parseUniqueDictionary,
  taggedSignatures,
} from './signature/parse.js'
export { QUERY_HEADER } from './signature/query.js'
export {
  coverContent,
  type OutgoingRequest,
  PAYMENT_HEADERS,
  type Presenter,
  signRequest,
  toMessage,
} from './signature/sign.js'
export {
  BODY_HEADERS,
  DERIVED_COMPONENTS,
  type ReceivedMessage,
  staleSignature,
  verifyAgentSignature,
} from './signature/verify.js'
export { STORE_TIMEOUT_MS } from './store/bounded-store.js'
export { digestKey, groupOf } from './store/keys.js'
export { readDelegation, splitChain } from './token/delegation.js'
export {
  checkTime,
  DELEGATION_TYPE,
  type Grant,
  isSubject,
  ROOT_TYPE,
  readConfirmation,
  readGrant,
  readStatus,
  readValidity,
  type Validity,
} from './token/grant.js'
export { Issuer, KEYS_PATH, STATUS_PATH } from './token/issuer.js'
export { decodeJws, type Jws, readJws, typeOf, verifyJws } from './token/jws.js'
export { DEFAULT_LIFETIME, GRANT_OPTIONS, grantClaims } from './token/mint.js'
export { readOwner, readPerson } from './token/parties.js'
export { decodeStatusList, inflateStatusList, STATUS_LIST_TYPE } from './token/status-list.js'
export {
  MAX_STATUS_BYTES,
  type StatusList,
  StatusListCache,
  type StatusNetwork,
  type StatusPointer,
  statusAt,
} from './token/status-list-cache.js'
export { isSubset } from './token/subsets.js'
export { TokenCache } from './token/token-cache.js'
export {
  assertTrustLevel,
  coversScope,
  hasWallet,
  isScope,
  lowerLevel,
  TRUST_LEVELS,
  toTrustLevel,
} from './trust.js'
