<script>
  let { shown, done, children, named } = $props()
</script>

<div onclick={() => done?.()}>
  {#if shown}{@render children?.()}{@render named?.(1)}{/if}
</div>
