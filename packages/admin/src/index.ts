export { type Activity, type ActivityOptions, activity } from './activity/recorder.js'
export { type AdminPagesOptions, adminPages } from './pages/handler.js'
