import { describe, expect, test } from 'vitest'
import { isInside, normalizePath, pathOfUrl, relativePath, resolvePath, withoutQuery } from '../../src/paths.ts'

describe('on Windows', () => {
  test.each([
    ['c:\\app\\src\\..\\a.ts', 'C:/app/a.ts'],
    ['/c:/app/./a.ts', 'C:/app/a.ts'],
    ['C:\\..', 'C:/'],
    ['\\\\host\\share\\a.ts', '//host/share/a.ts'],
    ['\\\\?\\C:\\app\\a.ts', 'C:/app/a.ts'],
    ['\\\\?\\UNC\\host\\share\\a.ts', '//host/share/a.ts'],
  ])('%s is %s', (path, settled) => {
    expect(normalizePath(path, true)).toBe(settled)
  })

  test.each([
    ['file:///c:/my%20app/a.ts?v=1', 'C:/my app/a.ts?v=1'],
    ['file:///c%3A/app/a.ts', 'C:/app/a.ts'],
    ['file://host/share/a.ts', '//host/share/a.ts'],
    ['file:////host/share/a.ts', '//host/share/a.ts'],
    ['c:\\app\\a.ts', 'C:/app/a.ts'],
    ['\\\\?\\C:\\app\\a.ts', 'C:/app/a.ts'],
    ['node:fs', undefined],
  ])('the script %s is %s', (url, path) => {
    expect(pathOfUrl(url, true)).toBe(path)
  })

  test('paths are resolved and made relative within a drive or host', () => {
    expect(resolvePath('C:/app', '..\\lib\\a.ts', true)).toBe('C:/lib/a.ts')
    expect(resolvePath('C:/app', 'd:\\a.ts', true)).toBe('D:/a.ts')
    expect(relativePath('C:/app/x', 'C:/app/src/a.ts')).toBe('../src/a.ts')
    expect(relativePath('C:/app', 'D:/app/a.ts')).toBe('D:/app/a.ts')
    expect(relativePath('//one/share', '//two/share/a.ts')).toBe('//two/share/a.ts')
  })
})

describe('elsewhere', () => {
  test.each([
    ['file:///app/a%23b%20%C3%A9.ts', '/app/a#b é.ts'],
    ['file:///app/100%.ts', '/app/100%.ts'],
    ['file:///app/a%5Cb.ts', '/app/a\\b.ts'],
    ['file://localhost/app/a.ts?x=../y', '/app/a.ts?x=../y'],
    ['/app//a.ts', '/app/a.ts'],
    ['http://localhost/a.ts', undefined],
    ['c:\\app\\a.ts', undefined],
  ])('the script %s is %s', (url, path) => {
    expect(pathOfUrl(url, false)).toBe(path)
  })

  test('a folder does not hold a sibling whose name it begins', () => {
    expect([isInside('/app', '/app/a.ts'), isInside('/app', '/app2/a.ts'), isInside('/', '/a.ts')]).toEqual([
      true,
      false,
      true,
    ])
  })

  test('a query starts at the first question mark', () => {
    expect(withoutQuery('/a.vue?vue&x=?')).toBe('/a.vue')
  })
})
