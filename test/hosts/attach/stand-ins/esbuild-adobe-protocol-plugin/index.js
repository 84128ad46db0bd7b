export const stripAdobeProtocolPlugin = () => ({ name: 'unused', setup() {} })
