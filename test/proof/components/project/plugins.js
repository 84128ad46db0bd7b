// The compilers, by the name of the folder that each is given.
import { transformAsync } from '@babel/core'
import { svelte, vitePreprocess } from '@sveltejs/vite-plugin-svelte'
import vue from '@vitejs/plugin-vue'
import vueJsx from '@vitejs/plugin-vue-jsx'

const within = (folder, extension) => new RegExp(`/(?:${folder})/\\w+\\.${extension}$`)

function babel(folder, options) {
  const settings = { sourceMaps: true, configFile: false, parserOpts: { plugins: ['jsx'] }, ...options }
  return {
    name: folder,
    enforce: 'pre',
    transform: (code, filename) =>
      within(folder, 'jsx').test(filename) ? transformAsync(code, { filename, ...settings }) : undefined,
  }
}

const typescript = vitePreprocess({ script: true })

export const plugins = () => [
  vue({ include: within('vue|vue-server|vue-built|vue-minified', 'vue') }),
  // With no dev server, the plugin puts the template inside `setup`, as in a build.
  { ...vue({ include: within('vue-inline|vue-inline-server', 'vue') }), configureServer: undefined },
  // Its config would keep Vite from compiling anyone else's JSX.
  { ...vueJsx({ include: within('vue-jsx', 'jsx') }), config: undefined, enforce: 'pre' },
  svelte({
    configFile: false,
    onwarn() {},
    preprocess: {
      script: block => (block.filename.includes('-preprocessed/') ? typescript.script(block) : undefined),
    },
    dynamicCompileOptions: ({ filename }) => ({ dev: !/-(?:production|built|minified)/.test(filename) }),
  }),
  babel('react-compiler', { plugins: ['babel-plugin-react-compiler'] }),
  babel('solid', { presets: ['babel-preset-solid'] }),
]
