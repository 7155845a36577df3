"""The samples with which jupyter_kernel_test checks the kernel against the messaging specification."""

import unittest

import jupyter_kernel_test


class FractimeKernelTests(jupyter_kernel_test.KernelTests):
    kernel_name = "fractime"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = 'console.log("hello, world")'
    code_stderr = 'console.error("oops")'
    completion_samples = [{"text": "FractimeErr", "matches": ["FractimeError"]}]
    complete_code_samples = ["1", "const f = (x: number) => x"]
    incomplete_code_samples = ["function f() {", "gamma(1,"]
    invalid_code_samples = ["1 +* )"]
    code_generate_error = 'throw new Error("oops")'
    code_execute_result = [{"code": "gamma(5)", "result": "24"}]
    code_display_data = [{"code": "display(disk())", "mime": "image/png"}]
    code_inspect_sample = "gamma"


if __name__ == "__main__":
    unittest.main(verbosity=2)
