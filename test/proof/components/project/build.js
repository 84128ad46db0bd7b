// Usage: node build.js NAME…  Bundles the components in each src/NAME into dist/NAME/index.js, as a library.
import { build } from 'vite'
import { plugins } from './plugins.js'

for (const name of process.argv.slice(2)) {
  await build({
    configFile: false,
    logLevel: 'error',
    plugins: plugins(),
    build: {
      outDir: `dist/${name}`,
      sourcemap: true,
      minify: name.endsWith('-minified'),
      lib: { entry: `${name}.js`, formats: ['es'], fileName: 'index' },
      // A bundler that could see into the parts would drop the calls of `use`.
      rollupOptions: { external: [/^(?:vue|svelte)\b/, /parts\.js$/], makeAbsoluteExternalsRelative: false },
    },
  })
}
