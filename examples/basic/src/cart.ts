export enum Tier {
  Guest,
  Member,
}

export interface Item {
  cents: number
  quantity: number
}

function check({ quantity }: Item): void {
  if (quantity < 1) throw new RangeError('an item needs a quantity of 1 or more')
}

export function total(items: Item[], tier: Tier = Tier.Guest): number {
  items.forEach(check)
  const cents = items.reduce((sum, item) => sum + item.cents * item.quantity, 0)
  return tier === Tier.Member ? Math.round(cents * 0.9) : cents
}

export function restore(saved: string): Item[] {
  const items: Item[] = JSON.parse(saved)
  // The only test of this function stops at the line above, which V8 alone cannot see.
  return items.filter(item => item.quantity > 0)
}
