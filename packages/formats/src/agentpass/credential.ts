import { toBase64, utf8 } from '@trustlatch/core/internal'
import { headerPresenter } from '../common/header-presenter.js'
import { readCertificates } from './anchors.js'
import { HEADER } from './certificate.js'

/** The `credential` of an `AgentIdentity` that calls with this certificate, given as PEM. */
export function agentPassCredential(certificate: string | Uint8Array): object {
  const [leaf] = readCertificates(certificate, 'the argument of agentPassCredential')
  const field = toBase64(utf8(`${leaf?.toString('pem')}\n`))
  return headerPresenter(HEADER, () => field)
}
