"""Microsoft Defender's rules that stop the add-in. They bind Excel alone, so only the registry shows them."""

import sys

RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_BLOCK, _WARN = "1", "6"
# Set on the machine, by group policy, and by device management. A later one overrides.
_KEYS = (
    r"SOFTWARE\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules",
    r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager",
    r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules",
)


def rules_in_force() -> list[str]:
    modes = {}
    for key in _KEYS:
        for name, value in _values(key).items():
            # Device management keeps all rules in one text, as "id=mode|id=mode".
            for setting in (value if name == "ASRRules" else f"{name}={value}").lower().split("|"):
                rule, _, mode = setting.partition("=")
                modes[rule.strip("{ }")] = mode.strip()
    return [title for rule, title in RULES.items() if modes.get(rule) in (_BLOCK, _WARN)]


def _values(path: str) -> dict[str, str]:
    """Nothing where the key is absent, or closed to this user."""
    if sys.platform != "win32":
        return {}
    import winreg

    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, path, access=winreg.KEY_READ | winreg.KEY_WOW64_64KEY) as key:
            entries = [winreg.EnumValue(key, index) for index in range(winreg.QueryInfoKey(key)[1])]
    except OSError:
        return {}
    return {name: str(value) for name, value, _ in entries}
