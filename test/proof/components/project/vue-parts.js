import { h } from 'vue'

export { use } from './parts.js'

export const Box = {
  props: ['shown', 'modelValue'],
  emits: ['done', 'update:modelValue'],
  render() {
    const slots = this.shown ? [this.$slots.default?.(), this.$slots.named?.({ row: 1 })] : []
    return h('div', { onClick: () => this.$emit('done') }, slots)
  },
}
