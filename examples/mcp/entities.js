// Invented data: neither these lists nor these entities exist.
export const ENTITIES = [
  { id: 'EX-001', name: 'Example Zinc Shipping Ltd', type: 'company', list: 'EXAMPLE-TRADE' },
  { id: 'EX-002', name: 'MV Example Zinc Star', type: 'vessel', list: 'EXAMPLE-TRADE' },
  { id: 'EX-003', name: 'Placeholder Quartz Bank', type: 'company', list: 'EXAMPLE-FINANCE' },
]

export const LISTS = [...new Set(ENTITIES.map(({ list }) => list))]

export function searchEntities(query) {
  const words = query.toLowerCase().split(/\s+/)
  return ENTITIES.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)))
}
