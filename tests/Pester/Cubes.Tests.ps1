BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive

    $script:expected = foreach ($t in 0..5) {
        foreach ($y in 0..3) { 0..4 | ForEach-Object { 100 * $t + 10 * $y + $_ } }
    }
    $script:scales = @{ PixelSize = 1.5; Cadence = 45 }

    function Initialize-File {
        if (-not (Test-Path jsoc.fits)) {
            Invoke-Python "$PSScriptRoot/Cubes/write_cubes.py" -Module astropy, scipy, h5py
        }
    }
}

AfterAll {
    Pop-Location
}

Describe 'Get-SolaCube' {
    BeforeEach { Initialize-File }

    It 'reads <Path>' -ForEach @(
        @{ Path = 'cube.npy'; More = @{ AxisOrder = 'tyx' } }
        @{ Path = 'cube.npz'; More = @{ AxisOrder = 'time', 'y', 'x'; Dataset = 'v' } }
        @{ Path = 'cube.mat'; More = @{ AxisOrder = 'x', 'y', 't' } }
        @{ Path = 'cube.h5'; More = @{ AxisOrder = 'y', 'x', 't' } }
        @{ Path = 'cube.fits.gz'; More = @{} }
        @{ Path = 'frame*.txt'; More = @{ AxisOrder = 'yx' } }
    ) {
        $cube = Get-SolaCube $Path @scales @More -WarningAction Stop
        $cube.Values.Shape | Should -Be 6, 4, 5
        $cube.Values.ToArray() | Should -Be $expected
        $cube.Hours, $cube.DutyCycle | Should -Be 0.075, 1
    }

    It "reads JSOC's tracked cube with no parameter" {
        $cube = Get-SolaCube jsoc.fits -WarningAction Stop
        $cube.Values.ToArray() | Should -Be $expected
        [Math]::Round($cube.PixelSize, 4), $cube.Cadence, $cube.DutyCycle | Should -Be 1.4577, 45, 0.95
        $cube.Longitude, $cube.Latitude, [Math]::Round($cube.DiscAngle, 6) | Should -Be 120, 0, 37.5
    }

    It 'joins piped frames in the order of their numbers, and warns once about them' {
        $cube = Get-ChildItem frame*.txt | Get-SolaCube @scales -WarningVariable said 3> $null
        $cube.Values.ToArray() | Should -Be $expected
        $said | Should -HaveCount 1
        "$said" | Should -BeLike '*-AxisOrder*'
    }

    It 'takes an unreadable file as a gap among frames, and as an error among cubes' {
        $null = New-Item series -ItemType Directory
        Copy-Item frame*.txt series
        Clear-Content series/frame9.txt
        $cube = Get-SolaCube series/*.txt @scales -AxisOrder yx -WarningVariable said 3> $null
        "$($cube.Values[2, 0, 0]) $($cube.Values[3, 0, 0])" | Should -Be 'NaN 300'
        "$said" | Should -BeLike '5 of*6 frames*1 unreadable*frame9.txt*'

        $paths = 'series/frame9.txt', 'jsoc.fits', 'jsoc.fits'
        $cubes = Get-SolaCube $paths -ErrorVariable failed -ErrorAction SilentlyContinue
        $cubes | Should -HaveCount 2
        $failed.FullyQualifiedErrorId | Should -BeLike 'EmptyFile,*'
    }

    It 'gives a cube that has a view and a picture, and is saved as a valid primary image' {
        $cube = Get-SolaCube jsoc.fits
        $cube | Out-String -Width 120 | Should -Match '6 5 x 4 +1.4577 +45 +0.0\d +0.950 +120.0 +0.0'
        $cube | Export-SolaPlot cube.svg
        Get-Content cube.svg -Raw | Should -Match 'Middle row'

        $cube | Export-SolaData saved.fits
        $back = Import-SolaData saved.fits
        $back.Values.ToArray() | Should -Be $expected
        $back | Out-String | Should -Be ($cube | Out-String)
        Invoke-Checked (Get-Checker fitsverify) '-q', saved.fits | Should -BeLike 'verification OK*'
    }
}

Describe 'ConvertTo-SolaCube' {
    BeforeEach { Initialize-File }

    It 'puts every pixel where astropy does, with and without smoothing' {
        $place = @{ Longitude = 35, 100; Latitude = 20, -33; KeepRotation = $true }
        foreach ($axis in 'column', 'row') {
            @(
                Get-Item "$axis.fits" | ConvertTo-SolaCube @place -Size 31 -PixelSize 7
                ConvertTo-SolaCube "$axis.fits" @place -Size 10 -PixelSize 16
            ) | ForEach-Object { $number = 0 } { $_ | Export-SolaData "$axis-$(($number++)).fits" }
        }
        [double[]] $errors = Invoke-Python "$PSScriptRoot/Cubes/check_positions.py" (0..3)
        $errors | Should -HaveCount 4
        $errors | Should -BeLessThan 0.005
    }

    It 'does not unpack a tile that the patch does not need' {
        { Get-SolaCube damaged.fits @scales -WarningAction Ignore | ForEach-Object { $_.Values.ToArray() } } |
            Should -Throw '*tile 1 *'
        (ConvertTo-SolaCube damaged.fits -Size 8 -WarningAction Stop).Values.ToArray() |
            Should -Be (ConvertTo-SolaCube column.fits -Size 8).Values.ToArray()
    }
}
