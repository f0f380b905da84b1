// Circle Gateway pays from a balance that the payer has deposited. Its payments are x402's `exact` with an EIP-3009
// message, but they are signed for the Gateway's contract and not for the token's.

const MAIN = '0x77777777Dcc4d5A8B6E418Fd04D8997ef11000eE'
const TEST = '0x0077777d7EBA4688BDeF3E311b846F25870A19B9'

/** The Gateway's contract and USDC on each network, as `@circle-fin/x402-batching` knows them. The tests compare them. */
export const GATEWAYS: ReadonlyMap<string, { contract: string; usdc: string }> = new Map([
  ['eip155:1', { contract: MAIN, usdc: '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48' }],
  ['eip155:10', { contract: MAIN, usdc: '0x0b2C639c533813f4Aa9D7837CAf62653d097Ff85' }],
  ['eip155:130', { contract: MAIN, usdc: '0x078D782b760474a361dDA0AF3839290b0EF57AD6' }],
  ['eip155:137', { contract: MAIN, usdc: '0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359' }],
  ['eip155:146', { contract: MAIN, usdc: '0x29219dd400f2Bf60E5a23d13Be72B486D4038894' }],
  ['eip155:480', { contract: MAIN, usdc: '0x79A02482A880bCE3F13e09Da970dC34db4CD24d1' }],
  ['eip155:998', { contract: TEST, usdc: '0x2B3370eE501B4a559b57D449569354196457D8Ab' }],
  ['eip155:999', { contract: MAIN, usdc: '0xb88339CB7199b77E23DB6E890353E22632Ba630f' }],
  ['eip155:1301', { contract: TEST, usdc: '0x31d0220469e10c4E71834a79b1f276d740d3768F' }],
  ['eip155:1328', { contract: TEST, usdc: '0x4fCF1784B31630811181f670Aea7A7bEF803eaED' }],
  ['eip155:1329', { contract: MAIN, usdc: '0xe15fC38F6D8c56aF07bbCBe3BAf5708A2Bf42392' }],
  ['eip155:4801', { contract: TEST, usdc: '0x66145f38cBAC35Ca6F1Dfb4914dF98F1614aeA88' }],
  ['eip155:5042', { contract: MAIN, usdc: '0x3600000000000000000000000000000000000000' }],
  ['eip155:8453', { contract: MAIN, usdc: '0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913' }],
  ['eip155:14601', { contract: TEST, usdc: '0x0BA304580ee7c9a980CF72e55f5Ed2E9fd30Bc51' }],
  ['eip155:42161', { contract: MAIN, usdc: '0xaf88d065e77c8cC2239327C5EDb3A432268e5831' }],
  ['eip155:43113', { contract: TEST, usdc: '0x5425890298aed601595a70AB815c96711a31Bc65' }],
  ['eip155:43114', { contract: MAIN, usdc: '0xB97EF9Ef8734C71904D8002F8b6Bc66Dd9c48a6E' }],
  ['eip155:80002', { contract: TEST, usdc: '0x41E94Eb019C0762f9Bfcf9Fb1E58725BfB0e7582' }],
  ['eip155:84532', { contract: TEST, usdc: '0x036CbD53842c5426634e7929541eC2318f3dCF7e' }],
  ['eip155:421614', { contract: TEST, usdc: '0x75faf114eafb1BDbe2F0316DF893fd58CE46AA4d' }],
  ['eip155:5042002', { contract: TEST, usdc: '0x3600000000000000000000000000000000000000' }],
  ['eip155:11155111', { contract: TEST, usdc: '0x1c7D4B196Cb0C7B01d743Fbc6116a902379C7238' }],
  ['eip155:11155420', { contract: TEST, usdc: '0x5fd84259d66Cd46123540766Be93DFE6D43130D7' }],
])

/** The name and version of the Gateway's EIP-712 domain. */
export const GATEWAY_DOMAIN = { name: 'GatewayWalletBatched', version: '1' }
