BeforeAll {
    Import-Module "$PSScriptRoot/Support/Support.psm1"
}

Describe 'Importing the module' {
    It 'lets scripts name the types of Sola.Core' {
        Invoke-ChildShell { [Sola.Data.KernelSet].Assembly.GetName().Name } | Should -Be Sola.Core
    }
}
