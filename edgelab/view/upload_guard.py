"""Stop an upload that is too large for Jupyter's connection, while it is still in the browser.

The server would drop the connection, and the kernel would never hear of it. FileUpload has no
limit of its own and no event for this, so a few lines of script watch its file chooser.
"""

import html
import os

LIMIT_VARIABLE = "EDGELAB_UPLOAD_LIMIT"  # in bytes; `edgelab lab` sets it to its server's limit
UPLOAD_LIMIT = 200 * 2**20  # that limit
_JUPYTER_LIMIT = 10 * 2**20  # the default, which is less than many a photograph
_ENVELOPE = 4096  # bytes of the message that are not the file

# The chooser is not part of the page, so the only way to it is the click that the button passes on.
_SCRIPT = """
const notice = this.parentNode, row = this.closest('.widget-hbox'), limit = +this.dataset.limit;
this.remove();
row.addEventListener('click', () => {
    const inputs = HTMLInputElement.prototype, open = HTMLElement.prototype.click;
    inputs.click = function () {
        this.addEventListener('change', event => {
            const file = this.files[0], isLarge = file && file.size > limit;
            notice.setAttribute('role', isLarge ? 'alert' : 'none');
            notice.textContent = !isLarge ? '' :
                `${file.name} is too large to upload: ${Math.ceil(file.size / 2 ** 20)} MiB, and ` +
                `the limit is ${Math.round(limit / 2 ** 20)}. Open it by its path: put it beside ` +
                `this notebook, and pass image=el.load_image(${JSON.stringify(file.name)}) ` +
                'to el.explore.';
            if (isLarge) event.stopImmediatePropagation();
        }, {capture: true, once: true});
        open.call(this);
    };
    setTimeout(() => delete inputs.click);
}, {capture: true});
"""
_BLANK = "data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw=="


def guard_html() -> str:
    """Return the content of an HTML widget that goes in one row with the upload button."""
    setting = os.environ.get(LIMIT_VARIABLE, "")
    limit = (int(setting) if setting.isdecimal() else _JUPYTER_LIMIT) - _ENVELOPE
    script = html.escape(_SCRIPT)
    image = f'<img alt="" src="{_BLANK}" data-limit="{limit}" onload="{script}">'
    return f'<div style="line-height:1.5;color:#D55E00">{image}</div>'
