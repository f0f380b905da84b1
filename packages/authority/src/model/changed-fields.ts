/** For the trail: the given fields that differ from `current`, with their old values under `before`. */
export function changedFields(given: object, current: Record<string, unknown>): object {
  const changed = Object.entries(given).filter(
    ([name, value]) => value !== undefined && JSON.stringify(value) !== JSON.stringify(current[name]),
  )
  const before = Object.fromEntries(changed.map(([name]) => [name, current[name]]))
  return { ...Object.fromEntries(changed), before }
}

/** The columns of `values` that would alter `row`. */
export function changedColumns<Row extends object>(row: Row, values: Partial<Row>): Partial<Row> {
  const entries = Object.entries(values).filter(
    ([name, value]) => value !== undefined && value !== row[name as keyof Row],
  )
  return Object.fromEntries(entries) as Partial<Row>
}
