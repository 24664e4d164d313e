// Tells the site this device's time zone, so that pages and the PDF give local times.

const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
document.cookie = `time_zone=${timeZone}; path=/; max-age=31536000; samesite=lax`;
