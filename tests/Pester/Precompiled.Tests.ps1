BeforeAll {
    Import-Module "$PSScriptRoot/Support/Support.psm1"

    # The folder that Sola.Core came from, and a figure that it computed.
    function Invoke-Module([string] $Folder) {
        Invoke-ChildShell -NoImport -ArgumentList $Folder, $TestDrive {
            Import-Module $args[0]
            $maps = New-SolaTravelTime (Get-SolaKernel "$($args[1])/kernels.fits") -UniformFlow 100 -Size 4
            Split-Path (Split-Path $maps.GetType().Assembly.Location) -Leaf
            $maps.Values[1, 0, 0].ToString('G10', [cultureinfo]::InvariantCulture)
        }
    }
}

Describe 'Precompiled libraries' {
    It 'are loaded on their own platform, and passed over on another' {
        $own = Get-ChildItem -LiteralPath (Get-RepositoryPath out/Sola) -Directory -Filter lib-*
        if (-not $own) {
            Set-ItResult -Skipped -Because 'The build did not precompile the module.'
        }
        Copy-SampleData $TestDrive
        Copy-Item -LiteralPath (Get-RepositoryPath out/Sola) -Destination $TestDrive -Recurse
        Rename-Item -LiteralPath "$TestDrive/Sola/$($own.Name)" -NewName lib-other-platform

        $folder, $figure = Invoke-Module (Get-RepositoryPath out/Sola)
        $folder | Should -Be $own.Name
        [Math]::Abs([double] $figure) | Should -BeGreaterThan 0.1
        Invoke-Module "$TestDrive/Sola" | Should -Be lib, $figure
    }
}
