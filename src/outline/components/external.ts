// An HTML file has something to count only if a Vue component names it in `<template src>`.
import fs from 'node:fs'
import { folderOf, resolvePath } from '../../paths.ts'

const EXTERNAL = /^\s*<template\s(?:[^>]*\s)?src\s*=\s*["']([^"']+)["']/m

/** Whether Vue's plugin loads it as one of the modules `ids`, or a component in its folder or the one above names it. */
export function isVueTemplate(path: string, ids: string[]): boolean {
  if (!/\.html?$/.test(path)) return false
  if (ids.some(id => id.includes('?vue&type=template'))) return true
  return [folderOf(path), folderOf(folderOf(path))].some(folder => {
    try {
      return fs.readdirSync(folder).some(name => {
        const named = name.endsWith('.vue') && EXTERNAL.exec(fs.readFileSync(resolvePath(folder, name), 'utf8'))
        return named && resolvePath(folder, named[1]) === path
      })
    } catch {
      // A component that cannot be read has a message of its own.
      return false
    }
  })
}
